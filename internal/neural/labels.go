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

// labelLoss returns the loss of the gold labels on the gold arcs, and adds to grad.
func (r *roles) labelLoss(p *pass, batch []*example, grad *roles) float64 {
	eachArc := func(visit func(slot, h, m, label, row int)) {
		for slot, i := range p.order {
			for position, h := range batch[i].heads {
				visit(slot, h, position+1, batch[i].labels[position], p.row(slot, position))
			}
		}
	}
	input := p.arena.matrix(p.rows(), 3*p.net.Label)
	eachArc(func(slot, h, m, _, row int) { r.labelInput(p, slot, h, m, input.Row(row)) })

	loss, labels := 0.0, p.net.labels
	scores := p.net.labeller.forward(p, input)
	eachArc(func(_, h, _, label, row int) {
		labels.Mask(h, scores.Row(row))
		loss += crossEntropy(scores.Row(row)[:len(labels)], label)
		clear(scores.Row(row)[len(labels):])
	})

	inputGrad := p.net.labeller.backward(p, input, scores)
	eachArc(func(slot, h, m, _, row int) {
		head, dependent, _ := thirds(input.Row(row))
		headGrad, dependentGrad, productGrad := thirds(inputGrad.Row(row))
		simd.TimesAdd(headGrad, productGrad, dependent)
		simd.TimesAdd(dependentGrad, productGrad, head)
		_, asHead := grad.head(p, slot, h)
		simd.Add(asHead, headGrad)
		simd.Add(grad.labelDependent(p, slot, m), dependentGrad)
	})
	return loss
}
