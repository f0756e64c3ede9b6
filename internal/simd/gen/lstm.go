package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// activate applies the sigmoid to sigmoids and tanh to t, as 2·sigmoid(2t) - 1.
func (s isa) activate(t vector, sigmoids ...vector) {
	build.VMULPS(s.constant(-2*math.Log2E), t, t)
	for _, v := range sigmoids {
		build.VMULPS(s.constant(-math.Log2E), v, v)
	}
	all := append([]vector{t}, sigmoids...)
	s.exp2(all...)
	one := s.constant(1)
	for _, v := range all {
		build.VADDPS(one, v, v)
		build.VDIVPS(v, one, v)
	}
	build.VFMSUB132PS(s.constant(2), one, t)
}

// gateBases returns where each gate starts, for a cell n wide.
func gateBases(n reg.Register) (input, forget, output, candidate reg.Register) {
	next := func(r reg.Register) reg.Register {
		after := build.GP64()
		build.LEAQ(operand.Mem{Base: r, Index: n, Scale: floatBytes}, after)
		return after
	}
	input = base("gates")
	forget = next(input)
	output = next(forget)
	return input, forget, output, next(output)
}

func (s isa) lstm() {
	s.begin("lstm", "func(gates, before, cell, out []float32)")
	n, before, cell, out := length("cell"), base("before"), base("cell"), base("out")
	input, forget, output, candidate := gateBases(n)
	// Two loops, so that neither is one long chain of dependent instructions.
	s.each("state", n, func(at cursor) {
		i, f, g := s.load(at(input)), s.load(at(forget)), s.load(at(candidate))
		s.activate(g, i, f)
		build.VMOVUPS(i, at(input))
		build.VMOVUPS(f, at(forget))
		build.VMOVUPS(g, at(candidate))
		c := s.product(at(before), f)
		build.VFMADD231PS(i, g, c)
		build.VMOVUPS(c, at(cell))
	})
	s.each("emit", n, func(at cursor) {
		t, o := s.load(at(cell)), s.load(at(output))
		s.activate(t, o)
		build.VMOVUPS(o, at(output))
		build.VMOVUPS(s.product(t, o), at(out))
	})
	end()
}

func (s isa) lstmGrad() {
	s.begin("lstmGrad", "func(gates, before, cell, outGrad, cellGrad []float32)")
	n, before, cell := length("cell"), base("before"), base("cell")
	outGrad, cellGrad := base("outGrad"), base("cellGrad")
	input, forget, output, candidate := gateBases(n)
	// The slopes of the activations, from their values y.
	sigmoidSlope := func(y vector) vector {
		v := s.product(y, y)
		build.VSUBPS(v, y, v)
		return v
	}
	tanhSlope := func(y vector) vector {
		v := s.constant(1)
		build.VFNMADD231PS(y, y, v)
		return v
	}
	s.each("loop", n, func(at cursor) {
		t := s.load(at(cell))
		s.activate(t)
		i, f, o, g := s.load(at(input)), s.load(at(forget)), s.load(at(output)), s.load(at(candidate))
		dOut, d := s.load(at(outGrad)), s.load(at(cellGrad))
		build.VFMADD231PS(s.product(dOut, o), tanhSlope(t), d)
		build.VMOVUPS(s.product(s.product(g, d), sigmoidSlope(i)), at(input))
		build.VMOVUPS(s.product(s.product(at(before), d), sigmoidSlope(f)), at(forget))
		build.VMOVUPS(s.product(s.product(t, dOut), sigmoidSlope(o)), at(output))
		build.VMOVUPS(s.product(s.product(i, d), tanhSlope(g)), at(candidate))
		build.VMOVUPS(s.product(f, d), at(cellGrad))
	})
	end()
}
