package scores

import "fmt"

// The most alternatives that may be asked of one sentence.
const (
	MaxKBest   = 10_000
	MaxSamples = 100_000
)

const (
	maxWords            = 1000
	maxRecordBytes      = 64 << 20
	maxAlternativeWords = 10_000_000
	maxLabelNames       = 1_000_000
	maxCells            = 1 << 30 / 8 // float64s in 1 GB
	maxScore            = 1e300       // as in package tree
)

func checkWords(n int) error {
	if n > maxWords {
		return fmt.Errorf("the sentence has %d words, and the limit is 1,000; split it", n)
	}
	return nil
}

func checkAlternatives(words, trees int) error {
	if words*trees > maxAlternativeWords {
		return fmt.Errorf("%d trees of %d words pass the limit of ten million words; ask for %d or fewer in all with --kbest and --samples",
			trees, words, maxAlternativeWords/words)
	}
	return nil
}
