// Package hashed is a linear model over hashed features, for the small
// decisions around parsing: where a token ends, which rule gives a lemma.
//
// A feature is a number, made with String and Join. Its place in the list says
// which template it came from, so equal numbers in two places are two features.
// The hash functions are part of the model format.
package hashed

import (
	"fmt"
	"math/bits"

	"github.com/espalier-nlp/espalier/internal/modelfile"
	"github.com/espalier-nlp/espalier/internal/simd"
)

// Odd constants with well-mixed bits.
const (
	base   = 0x100000001b3
	golden = 0x9e3779b97f4a7c15
	mixer  = 0xbf58476d1ce4e5b9
)

// String hashes text.
func String(s string) uint64 { return Extend(0, s) }

// Extend returns the hash of a longer text: Extend(String(a), b) is String(a+b).
func Extend(h uint64, s string) uint64 {
	for i := range len(s) {
		h = (h + uint64(s[i]) + 1) * base
	}
	return h
}

// Join returns the conjunction of two features, in order.
func Join(a, b uint64) uint64 { return bits.RotateLeft64((a+1)*mixer, 29) + b }

// Join3 is Join for three.
func Join3(a, b, c uint64) uint64 { return Join(Join(a, b), c) }

// Join4 is Join for four.
func Join4(a, b, c, d uint64) uint64 { return Join(Join3(a, b, c), d) }

// Flag makes a feature of a truth.
func Flag(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// A Table has a weight for each feature; features that collide share one.
type Table struct {
	weights []float32
	shift   uint
}

func newTable(sizeBits int) *Table {
	return &Table{make([]float32, 1<<sizeBits), uint(64 - sizeBits)}
}

func (t *Table) slot(template int, feature uint64) uint64 {
	h := feature + uint64(template)*golden
	return (h ^ h>>32) * mixer >> (t.shift & 63)
}

// Score returns the sum of the features' weights.
func (t *Table) Score(features []uint64) float32 {
	var score float32
	for i, feature := range features {
		score += t.weights[t.slot(i, feature)]
	}
	return score
}

// Save adds the table to f as a tensor.
func (t *Table) Save(f *modelfile.File, name string) {
	f.Tensors = append(f.Tensors, modelfile.Tensor{
		Name: name, Type: modelfile.Float16, Shape: []int{len(t.weights)}, Data: simd.Halves(t.weights),
	})
}

// Load returns the table that Save stored.
func Load(f *modelfile.File, name string) (*Table, error) {
	data, size, err := f.Vector(name, modelfile.Float16)
	if err != nil {
		return nil, err
	}
	if size < 2 || bits.OnesCount(uint(size)) != 1 {
		return nil, modelfile.Damaged(fmt.Errorf("tensor %q has %d weights, which is no power of two", name, size))
	}
	t := newTable(bits.TrailingZeros(uint(size)))
	simd.AddHalves(t.weights, data)
	return t, nil
}
