package neural

// A recipe is the settings of one training run. None but the shape is needed
// to parse, so the rest can change without touching the model format.
type recipe struct {
	shape      shape
	dropout    dropout
	epochs     int
	batchWords int
	tagWeight  float32 // of each tagging loss, against the tree's
	rare       float64

	rate           float64 // the peak learning rate
	embeddingRate  float64
	embeddingInit  float64
	warmUp         float64 // steps
	beta1, beta2   float64
	decay          float64
	embeddingDecay float64
	clip           float64 // the largest gradient norm, a word
	averaging      float64 // the share of the steps so far that the average remembers
}

// recipeFor returns the settings that suit a treebank of so many words.
func recipeFor(words int) recipe {
	return recipe{
		shape:   shape{Embedding: 128, Hidden: 128, Layers: 3, Arc: 128, Label: 64, Distance: 20},
		dropout: dropout{word: 0.1, feature: 0.1, embedding: 0.2, layer: 0.3, recurrent: 0.2, role: 0.2},
		epochs:  50, batchWords: min(max(words/50, 400), 800), tagWeight: 0.5, rare: 1,
		rate: 0.004, embeddingRate: 0.004, embeddingInit: 0.05, warmUp: 100, beta1: 0.9, beta2: 0.95, decay: 0.05, clip: 2,
		averaging: 0.1,
	}
}
