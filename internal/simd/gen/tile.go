package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const panelLanes = 16

// byteDistance loads a parameter that counts floats, as bytes.
func byteDistance(name string) reg.Register {
	r := integer(name)
	build.SHLQ(operand.U8(2), r)
	return r
}

// strided addresses up to six places that lie a stride apart. Addressing modes
// reach three from one base register.
type strided struct {
	bases  []reg.Register
	stride reg.Register
}

func newStrided(first reg.Register, stride string, n int) strided {
	s := strided{[]reg.Register{first}, byteDistance(stride)}
	if n > 3 {
		fourth := build.GP64()
		build.LEAQ(s.at(2), fourth)
		build.ADDQ(s.stride, fourth)
		s.bases = append(s.bases, fourth)
	}
	return s
}

func (s strided) at(i int) operand.Mem {
	if i%3 == 0 {
		return operand.Mem{Base: s.bases[i/3]}
	}
	return operand.Mem{Base: s.bases[i/3], Index: s.stride, Scale: uint8(i % 3)}
}

func (s strided) advance(by operand.Op) {
	for _, b := range s.bases {
		build.ADDQ(by, b)
	}
}

// tile emits the product kernel for a tile of rows by panels: see tileFunc.
func (s isa) tile(rows, panels int) {
	s.begin(fmt.Sprintf("tile%dx%d", rows, panels),
		"func(dst, init, a, b []float32, dstRow, initRow, aRow, aStep, bPanel, depth, count int)")
	perPanel := panelLanes / s.lanes
	cols := panels * perPanel // in vectors
	vectorBytes := s.lanes * floatBytes

	// Only these stay in registers from tile to tile; the rest is loaded again.
	count, nextB, done := integer("count"), base("b"), build.GP64()
	build.XORQ(done, done)
	column := func(slice string) reg.Register {
		r := base(slice)
		build.ADDQ(done, r)
		return r
	}

	build.Label("tile")
	sums := make([][]vector, rows)
	init := newStrided(column("init"), "initRow", rows)
	for i := range rows {
		for j := range cols {
			sums[i] = append(sums[i], s.load(init.at(i).Offset(j*vectorBytes)))
		}
	}

	firstB := build.GP64()
	build.MOVQ(nextB, firstB)
	a, b := newStrided(base("a"), "aRow", rows), newStrided(firstB, "bPanel", panels)
	build.LEAQ(operand.Mem{Base: nextB, Index: b.stride, Scale: uint8(panels)}, nextB)
	step, depth := byteDistance("aStep"), integer("depth")
	left := func(i int) vector { return s.broadcast(a.at(i)) }
	right := func(j int) vector { return s.load(b.at(j / perPanel).Offset(j % perPanel * vectorBytes)) }

	build.Label("step")
	// The shorter side stays in registers while the longer one streams past.
	if rows < cols {
		outerProduct(rows, left, cols, right, func(i, j int) vector { return sums[i][j] })
	} else {
		outerProduct(cols, right, rows, left, func(j, i int) vector { return sums[i][j] })
	}
	a.advance(step)
	b.advance(operand.U8(panelLanes * floatBytes))
	build.DECQ(depth)
	build.JNZ(operand.LabelRef("step"))

	dst := newStrided(column("dst"), "dstRow", rows)
	for i := range rows {
		for j := range cols {
			build.VMOVUPS(sums[i][j], dst.at(i).Offset(j*vectorBytes))
		}
	}
	build.ADDQ(operand.U32(cols*vectorBytes), done)
	build.DECQ(count)
	build.JNZ(operand.LabelRef("tile"))
	end()
}

func outerProduct(nHeld int, loadHeld func(int) vector, nStreamed int, loadStreamed func(int) vector, sum func(held, streamed int) vector) {
	held := make([]vector, nHeld)
	for i := range held {
		held[i] = loadHeld(i)
	}
	for j := range nStreamed {
		v := loadStreamed(j)
		for i := range held {
			build.VFMADD231PS(held[i], v, sum(i, j))
		}
	}
}

// peak emits n rounds of twelve independent multiply-adds that touch no
// memory: the most that a core can do, for benchmarks to compare with.
func (s isa) peak() {
	s.begin("peak", "func(n int)")
	n, x := integer("n"), s.constant(1.0/3)
	sums := make([]vector, 12)
	for i := range sums {
		sums[i] = s.zero()
	}
	build.Label("round")
	for _, sum := range sums {
		build.VFMADD231PS(x, x, sum)
	}
	build.DECQ(n)
	build.JNZ(operand.LabelRef("round"))
	end()
}
