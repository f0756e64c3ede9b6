package neural

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-nlp/espalier/internal/fold"
)

// augmentation gives the shares of sentences that each epoch rewrites, as
// people type them and treebanks seldom do.
type augmentation struct {
	unstopped    float64 // without the final stop
	lower, upper float64
}

// respellings are an example's features in other cases.
type respellings struct{ lower, upper [][]int32 }

// isStop reports whether a form is made of marks that end sentences.
func isStop(form string) bool {
	return strings.TrimFunc(fold.Text(form), func(r rune) bool { return unicode.Is(unicode.Sentence_Terminal, r) }) == ""
}

// apply returns e, or a rewritten copy of it.
func (a augmentation) apply(e *example, rng *rand.Rand) *example {
	varied := *e
	if draw := rng.Float64(); draw < a.lower {
		varied.features = e.lower
	} else if draw < a.lower+a.upper {
		varied.features = e.upper
	}
	n, heads := len(e.tags), e.gold.Heads
	if rng.Float64() < a.unstopped && e.stopped && heads[n] > 0 && !slices.Contains(heads, n) {
		varied.features, varied.tags = varied.features[:n-1], e.tags[:n-1]
		varied.gold.Heads, varied.gold.Labels = heads[:n], e.gold.Labels[:n]
	}
	return &varied
}
