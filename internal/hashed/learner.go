package hashed

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

const (
	minBits, maxBits = 8, 19
	rate             = 0.15
	// dropout keeps a feature that is decisive in training from starving the
	// others, which are all that an unseen word has.
	dropout = 0.2
	// Most choices are easy, and skipping them leaves the table less crowded.
	negligible = 1e-3
)

// A Learner fits a Table as a log-linear model, by AdaGrad.
type Learner struct {
	*Table
	rng     *rand.Rand
	squares []float32

	slots  []uint64 // of the kept features of every option
	ends   []int    // of each option in slots
	scores []float64
}

// NewLearner returns a Learner with room for about so many features.
func NewLearner(features int, rng *rand.Rand) *Learner {
	t := newTable(min(maxBits, max(minBits, bits.Len(uint(features)))))
	return &Learner{Table: t, rng: rng, squares: make([]float32, len(t.weights))}
}

// Decide learns from a yes-or-no decision, so that Score gives its log-odds.
func (l *Learner) Decide(features []uint64, yes bool) {
	l.Choose([][]uint64{nil, features}, int(Flag(yes)))
}

// Choose learns that options[gold] should have the highest Score. It drops the
// same templates from every option, of which there may be only 64.
func (l *Learner) Choose(options [][]uint64, gold int) {
	var dropped uint64
	for i := range 64 {
		dropped |= Flag(l.rng.Float32() < dropout) << i
	}
	l.slots, l.ends, l.scores = l.slots[:0], l.ends[:0], l.scores[:0]
	for _, features := range options {
		var score float32
		for i, feature := range features {
			if dropped>>i&1 == 0 {
				slot := l.slot(i, feature)
				l.slots, score = append(l.slots, slot), score+l.weights[slot]
			}
		}
		l.ends, l.scores = append(l.ends, len(l.slots)), append(l.scores, float64(score)/(1-dropout))
	}
	top, total := slices.Max(l.scores), 0.0
	for i, score := range l.scores {
		l.scores[i] = math.Exp(score - top)
		total += l.scores[i]
	}
	start := 0
	for i, end := range l.ends {
		if gradient := l.scores[i]/total - float64(Flag(i == gold)); math.Abs(gradient) > negligible {
			l.step(l.slots[start:end], float32(gradient))
		}
		start = end
	}
}

func (l *Learner) step(slots []uint64, gradient float32) {
	// Without the floor, a first tiny gradient would take a full step.
	const floor = 0.1
	for _, slot := range slots {
		l.squares[slot] += gradient * gradient
		l.weights[slot] -= rate * gradient / float32(math.Sqrt(float64(floor+l.squares[slot])))
	}
}
