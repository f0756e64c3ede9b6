package neural

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/parallel"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// Options are what a user may set in training.
type Options struct {
	Epochs  int // 0 suits the data's size
	Seed    uint64
	Threads int // at least 1
	// GivenTags makes a network that reads lemmas and tags, and predicts none.
	GivenTags bool
}

// A Trainer fits a network to a treebank, an epoch at a time. All its
// randomness comes from the seed and the step, and it sums in a fixed order,
// so the same data, seed and threads give the same weights.
type Trainer struct {
	recipe    recipe
	seed      uint64
	threads   int
	givenTags bool
	space     *infer.Space

	examples      []*example
	words         int
	vocabulary    storedVocabulary
	featureCounts []int

	net    *network
	table  simd.Matrix // the embeddings
	shards []*shard
	optimizer

	epoch int
}

// Under this many words, a shard's own gradient costs more than its work saves.
const minShardWords = 32

// NewTrainer prepares to train on sentences, which are whole or partial trees within space.
func NewTrainer(sentences []*conllu.Sentence, space *infer.Space, opts Options) *Trainer {
	words := 0
	for _, s := range sentences {
		words += len(s.Words)
	}
	r := recipeFor(words)
	r.epochs = cmp.Or(opts.Epochs, r.epochs)
	return newTrainer(sentences, space, opts, r)
}

func newTrainer(sentences []*conllu.Sentence, space *infer.Space, opts Options, r recipe) *Trainer {
	t := &Trainer{recipe: r, seed: opts.Seed, threads: opts.Threads, givenTags: opts.GivenTags, space: space}
	tags := collectTags(sentences)
	if opts.GivenTags {
		tags = collectTags([]*conllu.Sentence{conllu.NewSentence("_")})
	}
	t.net = newNetwork(r.shape, tags, space.Labels)
	t.number(sentences)
	t.initialize()
	for range max(1, min(t.threads, r.batchWords/minShardWords)) {
		s := &shard{pass: pass{net: t.net, dropout: r.dropout, grad: make([]float32, t.net.size)}}
		s.rng = rand.New(&s.source)
		t.shards = append(t.shards, s)
	}
	t.optimizer = newOptimizer(t.net.weights, t.table, t.threads)
	for _, l := range t.net.linears {
		l.repack(t.net.weights)
	}
	return t
}

// number builds the vocabulary and turns the sentences into examples.
func (t *Trainer) number(sentences []*conllu.Sentence) {
	tokens := map[token]int{}
	for _, s := range sentences {
		for i := range s.Words {
			tokens[tokenOf(&s.Words[i], t.givenTags)]++
		}
		t.words += len(s.Words)
	}
	t.vocabulary, t.featureCounts = countFeatures(tokens)
	vocab := t.vocabulary.index()
	known := make(map[token][]int32, len(tokens))
	features := func(w conllu.Word, form string) []int32 {
		w.Form = form
		token := tokenOf(&w, t.givenTags)
		if _, ok := known[token]; !ok {
			known[token] = vocab.appendFeatures(nil, token)
		}
		return known[token]
	}
	for _, s := range sentences {
		e := &example{gold: t.space.Partial(s), stopped: isStop(s.Words[len(s.Words)-1].Form)}
		for i := range s.Words {
			w := &s.Words[i]
			e.features = append(e.features, features(*w, w.Form))
			e.lower = append(e.lower, features(*w, strings.ToLower(w.Form)))
			e.upper = append(e.upper, features(*w, strings.ToUpper(w.Form)))
			e.tags = append(e.tags, t.net.tags.gold(w))
		}
		t.examples = append(t.examples, e)
	}
}

// Streams of randomness, beside one for each shard of each step.
const (
	weightStream = math.MaxUint64 - iota
	shuffleStream
)

// reseed starts the nth of a stream's independent sequences.
func (t *Trainer) reseed(source *rand.PCG, stream uint64, n int) {
	mixer := rand.NewPCG(t.seed, uint64(n))
	source.Seed(mixer.Uint64(), rand.NewPCG(mixer.Uint64(), stream).Uint64())
}

func (t *Trainer) random(stream uint64, n int) *rand.Rand {
	source := new(rand.PCG)
	t.reseed(source, stream, n)
	return rand.New(source)
}

// initialize draws the first weights.
func (t *Trainer) initialize() {
	rng := t.random(weightStream, 0)
	fill := func(x []float32, spread float64) {
		for i := range x {
			x[i] = float32(rng.NormFloat64() * spread)
		}
	}
	net := t.net
	t.table = simd.Dense(len(t.featureCounts), net.Embedding, make([]float32, len(t.featureCounts)*net.Embedding))
	fill(t.table.Data, 0.05)
	net.weights = make([]float32, net.size)
	for _, l := range net.linears {
		// With the biaffine layer at zero, every tree starts out equally likely.
		if l != net.biaffine {
			fill(l.weight.of(net.weights), 1/math.Sqrt(3*float64(l.weight.rows)))
		}
	}
	fill(net.root.of(net.weights), 0.1)
}

// Epochs returns how many epochs the learning rate is scheduled over.
func (t *Trainer) Epochs() int { return t.recipe.epochs }

// Sizes describes the network, for people.
func (t *Trainer) Sizes() map[string]int {
	return map[string]int{
		"layers": t.net.Layers, "hidden": t.net.Hidden, "embedding": t.net.Embedding,
		"features": t.table.Rows, "weights": t.net.size + len(t.table.Data),
	}
}

// batches returns the most steps that an epoch can have.
func (t *Trainer) batches() int { return (t.words + t.recipe.batchWords - 1) / t.recipe.batchWords }

// Epoch trains once on every sentence, and returns the mean loss a word. After
// each batch it tells progress what share of the epoch is done.
func (t *Trainer) Epoch(ctx context.Context, progress func(done float64)) (float64, error) {
	examples, epochWords := t.drawEpoch()
	// Equal batches, so that the last is not a noisy scrap.
	batches := t.batches()
	total, done := 0.0, 0
	for batch := 1; len(examples) > 0; batch++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, words := 0, 0
		for n == 0 || n < len(examples) && float64(done+words) < float64(epochWords)*float64(batch)/float64(batches) {
			words += len(examples[n].tags)
			n++
		}
		loss, err := t.gradient(ctx, examples[:n])
		if err != nil {
			return 0, err
		}
		t.update(words)
		examples, total, done = examples[n:], total+loss, done+words
		progress(float64(done) / float64(epochWords))
	}
	t.epoch++
	t.blendAverage()
	return total / float64(epochWords), nil
}

// drawEpoch returns the next epoch's examples, shuffled and augmented.
func (t *Trainer) drawEpoch() (examples []*example, words int) {
	rng := t.random(shuffleStream, t.epoch)
	for _, i := range rng.Perm(len(t.examples)) {
		e := t.recipe.augment.apply(t.examples[i], rng)
		examples, words = append(examples, e), words+len(e.tags)
	}
	return examples, words
}

// gradient shares a batch among the shards, leaves each with its gradient, and
// returns the loss. It reorders the batch.
func (t *Trainer) gradient(ctx context.Context, batch []*example) (float64, error) {
	slices.SortStableFunc(batch, func(a, b *example) int { return cmp.Compare(len(b.tags), len(a.tags)) })
	loads := make([]int, len(t.shards))
	for i, s := range t.shards {
		s.batch, s.uses = s.batch[:0], s.uses[:0]
		t.reseed(&s.source, uint64(i), t.steps)
	}
	for _, e := range batch {
		lightest := slices.Index(loads, slices.Min(loads))
		t.shards[lightest].batch = append(t.shards[lightest].batch, e)
		loads[lightest] += len(e.tags)
	}
	busy := min(len(t.shards), len(batch))
	losses, errs := make([]float64, busy), make([]error, busy)
	parallel.Run(t.threads, busy, func(i int) { losses[i], errs[i] = t.shards[i].backpropagate(ctx, t) })
	return sum(losses), errors.Join(errs...)
}

func sum(xs []float64) float64 {
	total := 0.0
	for _, x := range xs {
		total += x
	}
	return total
}
