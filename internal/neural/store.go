package neural

import (
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// Name is this scorer's name, and that of its section in a model file.
const Name = "neural"

const (
	tensorPrefix  = Name + "."
	embeddingName = "embeddings"
)

// section is the scorer's part of a model file's header.
type section struct {
	Shape      shape            `json:"shape"`
	Tags       *tagset          `json:"tags"`
	Vocabulary storedVocabulary `json:"vocabulary"`
	GivenTags  bool             `json:"given_tags,omitempty"`
}

// Save adds the network to f, with its weights averaged over recent steps.
func (t *Trainer) Save(f *modelfile.File) error {
	add := func(name string, rows, cols int, data []float32) {
		f.Tensors = append(f.Tensors, modelfile.Tensor{
			Name: tensorPrefix + name, Type: modelfile.Float16, Shape: []int{rows, cols}, Data: simd.Halves(data),
		})
	}
	add(embeddingName, t.table.Rows, t.table.Cols, t.sparse.average)
	for _, tensor := range t.net.tensors {
		add(tensor.name, tensor.rows, tensor.cols, tensor.of(t.dense.average))
	}
	return modelfile.Put(f, Name, &section{t.net.shape, t.net.tags, t.vocabulary, t.givenTags})
}

// Load returns the network that Save stored. It keeps pointing into f's tensors.
func Load(f *modelfile.File, labels infer.Labels) (*Scorer, error) {
	var stored section
	if err := modelfile.Get(f, Name, &stored); err != nil {
		return nil, err
	}
	if err := stored.Shape.check(); err != nil {
		return nil, modelfile.Damaged(err)
	}
	if err := stored.Tags.check(); err != nil {
		return nil, modelfile.Damaged(err)
	}
	embeddings, err := f.Tensor(tensorPrefix+embeddingName, modelfile.Float16, stored.Vocabulary.size(), stored.Shape.Embedding)
	if err != nil {
		return nil, err
	}
	stored.Tags.index()
	net := newNetwork(stored.Shape, stored.Tags, labels)
	halves := make([][]byte, len(net.tensors))
	for i, t := range net.tensors {
		if halves[i], err = f.Tensor(tensorPrefix+t.name, modelfile.Float16, t.rows, t.cols); err != nil {
			return nil, err
		}
	}

	net.weights = make([]float32, net.size)
	for i, t := range net.tensors {
		simd.AddHalves(t.of(net.weights), halves[i])
	}
	for _, l := range net.linears {
		l.packed.Pack(l.weight.matrix(net.weights))
	}
	return &Scorer{net: net, vocab: stored.Vocabulary.index(), embeddings: embeddings, givenTags: stored.GivenTags}, nil
}
