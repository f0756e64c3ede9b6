package neural

import "math"

// A recipe is the settings of one training run. None but the shape is needed
// to parse, so the rest can change without touching the model format.
type recipe struct {
	shape      shape
	dropout    dropout
	augment    augmentation
	epochs     int
	batchWords int
	tagWeight  float32 // of each tagging loss, against the tree's
	rare       float64 // a feature seen this many times is dropped half the time

	rate      float64 // the peak learning rate
	decay     float64 // of the weights above the embeddings
	averaging float64 // the share of the steps so far that the average remembers
}

// Under this many words there is too little to learn for a network of full size.
const toyWords = 500

// recipeFor returns the settings that suit a treebank of so many words. A small
// one gets more epochs and more dropout.
func recipeFor(words int) recipe {
	// between follows the logarithm of the size from one setting to the other.
	between := func(at20k, at200k float64) float64 {
		return at20k + (at200k-at20k)*min(1, max(0, math.Log10(float64(words)/20_000)))
	}
	r := recipe{
		shape: shape{Embedding: 128, Hidden: 128, Layers: 3, Arc: 128, Label: 64, Distance: 20},
		dropout: dropout{
			word: between(0.15, 0.08), feature: 0.1, embedding: between(0.3, 0.2),
			layer: between(0.4, 0.25), recurrent: between(0.3, 0.12), role: between(0.3, 0.2),
		},
		augment:    augmentation{unstopped: 0.2, lower: 0.04, upper: 0.02},
		epochs:     int(math.Round(between(80, 44))),
		batchWords: min(max(words/50, 64), 800),
		tagWeight:  float32(between(1, 0.6)),
		rare:       between(2.5, 1.5),
		rate:       0.005,
		decay:      between(0.1, 0.07),
		averaging:  0.1,
	}
	if words < toyWords {
		r.shape = shape{Embedding: 32, Hidden: 32, Layers: 2, Arc: 32, Label: 16, Distance: 20}
		r.dropout = dropout{word: 0.05, feature: 0.05, embedding: 0.1, layer: 0.1, recurrent: 0.1, role: 0.1}
		r.rate = 0.02
	}
	return r
}
