// Package neural is the default scorer: one network that tags words and scores
// labelled arcs, trained as a tree CRF.
//
//	word     the sum of embeddings of its form, shape and affixes   vocab.go
//	encoder  a stack of bidirectional LSTMs                         encoder.go
//	tags     softmaxes for UPOS, XPOS and FEATS                     tags.go
//	arcs     a biaffine product (Dozat and Manning, 2017)           arcs.go
//	labels   linear in the head, the dependent and their product    labels.go
//
// Each part keeps its backward pass beside its forward pass. Training and
// parsing share the forward code; a pass without a random source drops nothing.
package neural

import (
	"fmt"

	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// shape gives the network's sizes. The widths are multiples of simd.Lanes.
type shape struct {
	Embedding int `json:"embedding"`
	Hidden    int `json:"hidden"` // of one direction of the encoder
	Layers    int `json:"layers"`
	Arc       int `json:"arc"`
	Label     int `json:"label"`
	Distance  int `json:"distance"` // the longest arc with a bias of its own
}

func (s shape) check() error {
	const maxWidth, maxLayers = 1 << 14, 64
	for _, width := range []int{s.Embedding, s.Hidden, s.Arc, s.Label} {
		if width <= 0 || width > maxWidth || width%simd.Lanes != 0 {
			return fmt.Errorf("impossible layer width %d", width)
		}
	}
	if s.Layers <= 0 || s.Layers > maxLayers || s.Distance <= 0 || s.Distance > maxWidth {
		return fmt.Errorf("impossible network shape %+v", s)
	}
	return nil
}

// role is the width of a word's vector as a head, or as a dependent: the part
// for arcs, then the part for labels.
func (s shape) role() int { return s.Arc + s.Label }

// A tensor is a place in a flat array. Weights, gradients and the optimiser's
// state are all such arrays, laid out alike.
type tensor struct {
	name               string
	offset, rows, cols int
}

func (t tensor) of(flat []float32) []float32 { return flat[t.offset : t.offset+t.rows*t.cols] }

func (t tensor) matrix(flat []float32) simd.Matrix { return simd.Dense(t.rows, t.cols, t.of(flat)) }

// A network is everything above the embeddings.
type network struct {
	shape
	tags   *tagset
	labels infer.Labels

	encoder   []biLSTM
	tagger    *linear // encoding to tag scores
	project   *linear // encoding to the word as a head, then as a dependent
	biaffine  *linear // dependent to the head that it looks for
	labeller  *linear
	root      tensor // the root as a head
	distances tensor

	tensors []tensor
	linears []*linear
	size    int
	weights []float32
}

// newNetwork lays a network out. It has no weights yet.
func newNetwork(s shape, tags *tagset, labels infer.Labels) *network {
	n := &network{shape: s, tags: tags, labels: labels}
	width := s.Embedding
	for i := range s.Layers {
		name := fmt.Sprintf("encoder.%d", i)
		n.encoder = append(n.encoder, biLSTM{
			input: n.addLinear(name+".input", width, 2*simd.Gates*s.Hidden, true),
			recurrent: [2]*linear{
				n.addLinear(name+".forward", s.Hidden, simd.Gates*s.Hidden, false),
				n.addLinear(name+".backward", s.Hidden, simd.Gates*s.Hidden, false),
			},
		})
		width = 2 * s.Hidden
	}
	n.tagger = n.addLinear("tagger", width, tags.width(), true)
	n.project = n.addLinear("project", width, 2*s.role(), true)
	n.biaffine = n.addLinear("biaffine", s.Arc, s.Arc, true)
	n.labeller = n.addLinear("labeller", 3*s.Label, len(labels), true)
	n.root = n.addTensor("root", 1, s.role())
	n.distances = n.addTensor("distances", 1, 2*s.Distance+1)
	return n
}

func (n *network) addTensor(name string, rows, cols int) tensor {
	t := tensor{name, n.size, rows, simd.Pad(cols)}
	n.tensors = append(n.tensors, t)
	n.size += t.rows * t.cols
	return t
}

func (n *network) addLinear(name string, in, out int, biased bool) *linear {
	l := &linear{weight: n.addTensor(name+".weight", in, out)}
	if biased {
		l.bias = n.addTensor(name+".bias", 1, out)
	}
	n.linears = append(n.linears, l)
	return l
}
