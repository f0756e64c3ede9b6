package tree

// What a word of a hard problem can choose: an arc, with a label. Of the labels that
// its head's caps leave free, an arc needs only the best, and of the rest only those
// that beat it.
//
// Invariant: an arc has no options until its labels have been asked for. Till then
// it stands for a free label that costs nothing, which none can beat (see labels.go).

import (
	"context"
	"fmt"
)

const (
	noOption   = -1
	maxOptions = maxCells / 32 // of six cells each, in a list that grows
)

type option struct {
	head, label int
	cell        int     // in the table of caps
	score       float64 // of the arc and the label
	closed      bool    // by a branch of the search
	votes       float64 // how often the relaxation has chosen it of late
}

type optionTable struct {
	capTable
	p       *Problem
	size    int
	labels  labeller
	options []option
	ranges  []struct{ from, to int32 } // by arc: its options. The first is number 1
	news    []int                      // arcs asked about, which the relaxation has yet to reprice
}

func (t *optionTable) load(p *Problem) {
	t.capTable.load(p)
	t.p, t.size = p, p.N+1
	t.labels.load(p)
	t.labels.listener = t
	t.options, t.news, t.ranges = append(t.options[:0], option{}), t.news[:0], resize(t.ranges, len(p.Arcs))
	clear(t.ranges)
}

func (t *optionTable) known(arc int) bool { return t.ranges[arc].from != 0 }

// of returns the numbers of an arc's options, from and up to.
func (t *optionTable) of(arc int) (from, to int) {
	return int(t.ranges[arc].from), int(t.ranges[arc].to)
}

// ceiling returns the most that an arc can score, as far as is known.
func (t *optionTable) ceiling(arc int) float64 { return t.labels.bounds.Arcs[arc] }

// learn gives an allowed arc its options, unless it has them.
func (t *optionTable) learn(ctx context.Context, h, m int) error {
	switch {
	case t.known(h*t.size + m):
		return nil
	case t.p.Labels == nil:
		return t.hear(h, m, nil)
	}
	return t.labels.ask(ctx, t.p, h, m)
}

// hear makes an arc's options from its label scores, which are nil if it has no labels.
func (t *optionTable) hear(h, m int, logp []float64) error {
	if len(t.options) > maxOptions {
		return fmt.Errorf("tree: %d words with these capped labels need tables over the limit of 1 GB: forbid more arcs", t.p.N)
	}
	arc, row := h*t.size+m, h*t.width
	from, free, best := len(t.options), Unknown, 0.0
	if logp != nil {
		best = negInf
	}
	for label, score := range logp {
		if score > best && t.room[row+t.columns[label]] == t.p.N {
			free, best = label, score
		}
	}
	if best > negInf {
		t.options = append(t.options, option{head: h, label: free, cell: row + freeColumn, score: t.p.Arcs[arc] + best})
	}
	for label, score := range logp {
		if score > best {
			t.options = append(t.options, option{head: h, label: label, cell: row + t.columns[label], score: t.p.Arcs[arc] + score})
		}
	}
	t.ranges[arc].from, t.ranges[arc].to = int32(from), int32(len(t.options))
	t.news = append(t.news, arc)
	return nil
}
