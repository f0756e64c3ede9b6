package neural

import "github.com/espalier-nlp/espalier/internal/simd"

// A linear layer computes x·weight + bias.
type linear struct {
	weight, bias tensor // bias has no rows if there is none

	packed     simd.Packed
	transposed simd.Packed // in training only
}

// repack readies the layer for both passes, after its weights have changed.
func (l *linear) repack(weights []float32) {
	l.packed.Pack(l.weight.matrix(weights))
	l.transposed.PackT(l.weight.matrix(weights))
}

// forward returns the layer's output for each row of x.
func (l *linear) forward(p *pass, x simd.Matrix) simd.Matrix {
	y := p.arena.matrix(x.Rows, l.weight.cols)
	simd.Mul(y, x, &l.packed, l.bias.of(p.net.weights))
	return y
}

// backward is given forward's input x and its output's gradient dy. It adds to
// the gradient of the layer, and returns that of x.
func (l *linear) backward(p *pass, x, dy simd.Matrix) simd.Matrix {
	l.accumulate(p, x, dy)
	dx := p.arena.matrix(x.Rows, x.Cols)
	simd.Mul(dx, dy, &l.transposed, nil)
	return dx
}

// accumulate is the half of backward that adds to the layer's gradient.
func (l *linear) accumulate(p *pass, x, dy simd.Matrix) {
	p.packed.Pack(dy)
	simd.MulAddT(l.weight.matrix(p.grad), x, &p.packed)
	if l.bias.rows > 0 {
		for i := range dy.Rows {
			simd.Add(l.bias.of(p.grad), dy.Row(i))
		}
	}
}

// addRows adds x to dst.
func addRows(dst, x simd.Matrix) {
	for i := range dst.Rows {
		simd.Add(dst.Row(i), x.Row(i))
	}
}
