package neural

import "github.com/espalier-nlp/espalier/internal/simd"

// thirds splits the labeller's input into its head, dependent and product.
func thirds(row []float32) (head, dependent, product []float32) {
	n := len(row) / 3
	return row[:n], row[n : 2*n], row[2*n:]
}

// labelInput fills in the labeller's input for the arc from h to m.
func (r *roles) labelInput(p *pass, slot, h, m int, row []float32) {
	head, dependent, product := thirds(row)
	_, asHead := r.head(p, slot, h)
	copy(head, asHead)
	copy(dependent, r.labelDependent(p, slot, m))
	simd.Times(product, head, dependent)
}

// scoreLabels sets logp to log p(label | arc) for one arc.
func (r *roles) scoreLabels(p *pass, slot, h, m int, logp []float64) {
	defer p.arena.release(p.arena.used)
	input := p.arena.matrix(1, 3*p.net.Label)
	r.labelInput(p, slot, h, m, input.Row(0))
	scores := p.net.labeller.forward(p, input).Row(0)[:len(logp)]
	p.net.labels.Mask(h, scores)
	logSum := simd.Softmax(p.arena.matrix(1, len(logp)).Row(0), scores)
	for i, score := range scores {
		// Rounding may leave a certain label a hair above zero.
		logp[i] = min(0, float64(score)-logSum)
	}
}

// A labelledArc is an arc of a batch, with its gold label and its weight in the loss.
type labelledArc struct {
	slot, h, m, label int
	weight            float32
}

// labelLoss returns the loss of the arcs' labels, and adds to grad.
func (r *roles) labelLoss(p *pass, arcs []labelledArc, grad *roles) float64 {
	if len(arcs) == 0 {
		return 0
	}
	input := p.arena.matrix(len(arcs), 3*p.net.Label)
	for row, a := range arcs {
		r.labelInput(p, a.slot, a.h, a.m, input.Row(row))
	}

	loss, labels := 0.0, p.net.labels
	scores := p.net.labeller.forward(p, input)
	for row, a := range arcs {
		labels.Mask(a.h, scores.Row(row))
		loss += float64(a.weight) * crossEntropy(scores.Row(row)[:len(labels)], a.label)
		clear(scores.Row(row)[len(labels):])
		simd.Scale(scores.Row(row), a.weight)
	}

	inputGrad := p.net.labeller.backward(p, input, scores)
	for row, a := range arcs {
		head, dependent, _ := thirds(input.Row(row))
		headGrad, dependentGrad, productGrad := thirds(inputGrad.Row(row))
		simd.TimesAdd(headGrad, productGrad, dependent)
		simd.TimesAdd(dependentGrad, productGrad, head)
		_, asHead := grad.head(p, a.slot, a.h)
		simd.Add(asHead, headGrad)
		simd.Add(grad.labelDependent(p, a.slot, a.m), dependentGrad)
	}
	return loss
}
