package tree

// Arithmetic on rows: the inner loops of the algorithms. The first row sets the
// length, and the others are cut to it so that the loops check no bounds.

import "math"

// logNegligible is how far below a sum a term must be to go unnoticed:
// e⁻⁵⁰ is about a millionth of the rounding error.
const logNegligible = -50

func total(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum
}

func dot(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// addScaled adds a·x to y.
func addScaled(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] += a * x[i]
	}
}

// fourRows returns rows i to i+3 of a table.
func fourRows(table []float64, size, i int) [4][]float64 {
	return [4][]float64{table[i*size:], table[(i+1)*size:], table[(i+2)*size:], table[(i+3)*size:]}
}

// addScaled4 adds each a[r]·x[r] to y, loading and storing y only once.
func addScaled4(y []float64, a *[4]float64, x *[4][]float64) {
	a0, a1, a2, a3 := a[0], a[1], a[2], a[3]
	x0, x1, x2, x3 := x[0][:len(y)], x[1][:len(y)], x[2][:len(y)], x[3][:len(y)]
	for i := range y {
		y[i] += (a0*x0[i] + a1*x1[i]) + (a2*x2[i] + a3*x3[i])
	}
}

// addScaledAndDot4 is addScaled4, and also returns each dot(z, x[r]).
func addScaledAndDot4(y []float64, a *[4]float64, x *[4][]float64, z []float64) (d0, d1, d2, d3 float64) {
	a0, a1, a2, a3 := a[0], a[1], a[2], a[3]
	x0, x1, x2, x3 := x[0][:len(y)], x[1][:len(y)], x[2][:len(y)], x[3][:len(y)]
	for i, v := range z[:len(y)] {
		d0 += v * x0[i]
		d1 += v * x1[i]
		d2 += v * x2[i]
		d3 += v * x3[i]
		y[i] += (a0*x0[i] + a1*x1[i]) + (a2*x2[i] + a3*x3[i])
	}
	return d0, d1, d2, d3
}

// addScaledLogs is addScaled on logarithms.
func addScaledLogs(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	for i, high := range y {
		low := a + x[i]
		if low > high {
			low, high = high, low
		}
		if gap := low - high; gap > logNegligible { // false for the NaN of two -Infs
			high += math.Log(1 + math.Exp(gap))
		}
		y[i] = high
	}
}

// exponentiate replaces each term with exp(term - peak), where peak is the
// largest, and returns their sum too.
func exponentiate(terms []float64) (peak, sum float64) {
	peak = negInf
	for _, term := range terms {
		if term > peak {
			peak = term
		}
	}
	for i, term := range terms {
		terms[i] = 0
		if gap := term - peak; gap > logNegligible {
			terms[i] = math.Exp(gap)
			sum += terms[i]
		}
	}
	return peak, sum
}

// logTotal is total on logarithms. It overwrites terms.
func logTotal(terms []float64) float64 {
	peak, sum := exponentiate(terms)
	return peak + math.Log(sum)
}

// shift sets out to arcs less by[m] in each column m, which moves the scores of
// all trees alike. Forbidden arcs and ignored cells become -Inf.
func shift(out, arcs, by []float64) {
	size := len(by)
	for h := range size {
		shifted := row(out, size, h)
		for m, score := range row(arcs, size, h) {
			if score > negInf {
				score -= by[m]
			}
			shifted[m] = score
		}
	}
	setIgnored(out, size, negInf)
}

// atMostOne removes the rounding error that can take a probability past 1.
func atMostOne(p float64) float64 {
	if p > 1 {
		return 1
	}
	return p
}
