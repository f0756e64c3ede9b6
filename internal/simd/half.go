package simd

import (
	"encoding/binary"

	"github.com/x448/float16"
)

// HalfBytes is the size of an IEEE 754 half-precision number.
const HalfBytes = 2

// Halves rounds x to half precision, in little-endian order.
func Halves(x []float32) []byte {
	halves := make([]byte, HalfBytes*len(x))
	for i, v := range x {
		binary.LittleEndian.PutUint16(halves[HalfBytes*i:], float16.Fromfloat32(v).Bits())
	}
	return halves
}

// AddHalves adds to dst the numbers that Halves encoded.
func AddHalves(dst []float32, halves []byte) {
	if len(halves) != HalfBytes*len(dst) {
		panic("simd: lengths do not match")
	}
	n := whole(dst)
	active.addHalves(dst[:n], halves)
	addHalvesPortable(dst[n:], halves[HalfBytes*n:])
}

func addHalvesPortable(dst []float32, halves []byte) {
	for i := range dst {
		dst[i] += float16.Frombits(binary.LittleEndian.Uint16(halves[HalfBytes*i:])).Float32()
	}
}
