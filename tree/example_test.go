package tree_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/espalier-nlp/espalier/tree"
)

// In "dogs chase cats", the first two words each prefer the other as head. The
// best tree breaks that cycle where it costs least.
func ExampleSolver_Best() {
	p := &tree.Problem{N: 3, Arcs: []float64{
		// to: root, dogs, chase, cats
		0, 1, 4, 1, // from the root
		0, 0, 5, 2, // from dogs
		0, 6, 0, 6, // from chase
		0, 2, 1, 0, // from cats
	}}
	var solver tree.Solver
	best, err := solver.Best(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Heads[1:], best.Score)
	// Output: [2 0 2] 16
}

func ExampleSolver_Best_labelled() {
	words := []string{"ROOT", "dogs", "bark"}
	labels := []string{"root", "nsubj", "obj"}
	p := &tree.Problem{
		N:         2,
		Arcs:      []float64{0, 1, 3, 0, 0, 1, 0, 4, 0},
		NumLabels: len(labels),
		Labels: func(h, _ int, logp []float64) {
			probabilities := []float64{0, 0.9, 0.1}
			if h == 0 {
				probabilities = []float64{1, 0, 0}
			}
			for label, probability := range probabilities {
				logp[label] = math.Log(probability)
			}
		},
	}
	var solver tree.Solver
	best, err := solver.Best(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	for m := 1; m <= p.N; m++ {
		fmt.Printf("%s(%s, %s)\n", labels[best.Labels[m]], words[best.Heads[m]], words[m])
	}
	// Output:
	// nsubj(bark, dogs)
	// root(ROOT, bark)
}

// The loss of a tree CRF is log Z less the gold tree's score, and its gradient is
// the marginals less the gold tree.
func ExampleSolver_Sum() {
	p := &tree.Problem{N: 2, Arcs: []float64{
		0, 9, 8,
		0, 0, 3,
		0, 1, 0,
	}}
	gold := []int{-1, 0, 1}

	var solver tree.Solver
	d, err := solver.Sum(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	loss := d.LogZ()
	for m := 1; m <= p.N; m++ {
		loss -= p.Arcs[gold[m]*(p.N+1)+m]
		fmt.Printf("p(%d→%d) = %.3f\n", gold[m], m, d.Marginal(gold[m], m))
	}
	fmt.Printf("loss = %.3f\n", loss)
	// Output:
	// p(0→1) = 0.953
	// p(1→2) = 0.953
	// loss = 0.049
}

func ExampleSolver_Ranked() {
	p := &tree.Problem{N: 2, ManyRoots: true, Arcs: []float64{
		0, 9, 8,
		0, 0, 3,
		0, 1, 0,
	}}
	var solver tree.Solver
	for t, err := range solver.Ranked(context.Background(), p) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(t.Heads[1:], t.Score)
	}
	// Output:
	// [0 0] 17
	// [0 1] 12
	// [2 0] 9
}

// With equal scores, each of the nine trees of three words is as likely as another.
func ExampleDistribution() {
	ctx := context.Background()
	var solver tree.Solver
	d, err := solver.Sum(ctx, &tree.Problem{N: 3, Arcs: make([]float64, 16)})
	if err != nil {
		log.Fatal(err)
	}
	entropy, err := d.Entropy(ctx)
	if err != nil {
		log.Fatal(err)
	}
	// The trees in which word 2 has the root.
	logProb, err := d.LogProb(ctx, tree.Tree{Heads: []int{tree.Unknown, tree.Unknown, 0, tree.Unknown}})
	if err != nil {
		log.Fatal(err)
	}
	sample, err := d.Sample(ctx, rand.New(rand.NewPCG(1, 2)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %.3f %v\n", math.Exp(entropy), math.Exp(logProb), sample.Valid())
	// Output: 9 0.333 true
}

func ExampleErrNoTree() {
	no := math.Inf(-1)
	p := &tree.Problem{N: 2, Arcs: []float64{
		0, 1, 1,
		0, 0, no,
		0, no, 0,
	}}
	var solver tree.Solver
	_, err := solver.Best(context.Background(), p)
	fmt.Println(errors.Is(err, tree.ErrNoTree))
	fmt.Println(err)
	// Output:
	// true
	// tree: no tree is possible: the root may have one dependent, but words 1 and 2 have no other allowed head
}

// In "eat pizza with olives", the arcs alone attach "with" to the verb. A
// grandchild part lets the object of "with" have its say.
func ExampleTable() {
	no := math.Inf(-1)
	p := &tree.Problem{N: 4, Projective: true, Arcs: []float64{
		// to: root, eat, pizza, with, olives
		0, 5, no, no, no, // from the root
		0, 0, 4, 3, no, // from eat
		0, no, 0, 2, no, // from pizza
		0, no, no, 0, 4, // from with
		0, no, no, no, 0, // from olives
	}}
	table := tree.Table{{Kind: tree.Grandchild, Grandparent: 2, Head: 3, Dependent: 4}: 2.5}
	p.Kinds, p.Parts = table.Kinds(), table.Scores

	ctx := context.Background()
	var solver tree.Solver
	best, err := solver.Best(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Heads[1:], best.Score)

	d, err := solver.Sum(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	err = d.PartMarginals(ctx, func(parts []tree.Part, marginals []float64) {
		for i, part := range parts {
			if part.Dependent == 4 {
				fmt.Printf("%d→%d→%d %.2f\n", part.Grandparent, part.Head, part.Dependent, marginals[i])
			}
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// [0 1 2 3] 17.5
	// 1→3→4 0.18
	// 2→3→4 0.82
}

// In "mice eat cheese", both nouns would rather be the subject. A cap lets only one.
func ExampleCap() {
	const root, subject, object = 0, 1, 2
	no := math.Inf(-1)
	labels := [][]float64{1: {0, 0.9, 0.1}, 2: {1, 0, 0}, 3: {0, 0.6, 0.4}} // by word
	p := &tree.Problem{
		N: 3,
		Arcs: []float64{
			// to: root, mice, eat, cheese
			0, no, 5, no, // from the root
			0, 0, no, 1, // from mice
			0, 4, 0, 4, // from eat
			0, 1, no, 0, // from cheese
		},
		NumLabels: 3,
		Labels: func(_, m int, logp []float64) {
			for label, probability := range labels[m] {
				logp[label] = math.Log(probability)
			}
		},
		Caps: []tree.Cap{{Head: tree.Unknown, Label: subject, Max: 1}},
	}
	best, err := new(tree.Solver).Best(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	names := []string{root: "root", subject: "subject", object: "object"}
	fmt.Println(best.Heads[1:], names[best.Labels[1]], names[best.Labels[3]], best.Optimal)
	// Output:
	// [2 0 2] subject object true
}

// In "saw her duck", the sense of "duck" and the head of "her" are chosen together.
func ExampleProblem_values() {
	const bird, dodge = 0, 1
	no := math.Inf(-1)
	p := &tree.Problem{N: 3, Projective: true, Values: []int{0, 1, 1, 2}, Arcs: []float64{
		// to: root, saw, her, duck
		0, 0, no, no, // from the root
		0, 0, 0, 0, // from saw
		0, no, 0, no, // from her
		0, no, 0, 0, // from duck
	}}
	table := tree.Table{
		{Kind: tree.Arc, Head: 3, Dependent: 2, Values: tree.PartValues{Head: bird}}:                       2,
		{Kind: tree.Sibling, Head: 1, Sibling: 2, Dependent: 3, Values: tree.PartValues{Dependent: dodge}}: 1,
	}
	p.Kinds, p.Parts = table.Kinds(), table.Scores

	var solver tree.Solver
	for t, err := range solver.Ranked(context.Background(), p) {
		if err != nil {
			log.Fatal(err)
		}
		if t.Score == 0 {
			break
		}
		fmt.Println(t.Heads[1:], []string{bird: "bird", dodge: "dodge"}[t.Values[3]], t.Score)
	}
	d, err := solver.Sum(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("p(bird) = %.2f\n", d.ValueMarginal(3, bird))
	// Output:
	// [0 3 1] bird 2
	// [0 1 1] dodge 1
	// p(bird) = 0.69
}
