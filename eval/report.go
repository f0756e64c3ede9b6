package eval

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
)

// A Report holds every metric of one comparison. Labels are compared without
// their subtypes, and features only if they are universal.
type Report struct {
	Tokens    Score // tokens with the same start and end
	Sentences Score // sentences with the same start and end
	Words     Score // aligned words
	UPOS      Score
	XPOS      Score
	UFeats    Score
	AllTags   Score // UPOS, XPOS and features
	Lemmas    Score // a gold lemma of "_" accepts any
	UAS       Score // head
	LAS       Score // head and label
	CLAS      Score // LAS over content words
	MLAS      Score // CLAS with UPOS, features and the attached function words
	BLEX      Score // CLAS with the lemma

	// UCM and LCM, unlabelled and labelled complete match, count sentences.
	// One is aligned if both sides have it with the same start, end and words,
	// and correct if all those words are also right by UAS or by LAS.
	UCM, LCM Score
}

// A Score holds the counts behind one metric. Its methods return fractions,
// and 0 where the denominator is 0.
type Score struct {
	Correct int // items that the system has right
	Gold    int // items on the gold side
	System  int // items on the system side
	Aligned int // gold items with a system counterpart; 0 for Tokens and Sentences
}

// Precision is the share of the system's items that are correct.
func (s Score) Precision() float64 { return ratio(s.Correct, s.System) }

// Recall is the share of the gold items that the system has right.
func (s Score) Recall() float64 { return ratio(s.Correct, s.Gold) }

// F1 is the harmonic mean of precision and recall: the figure that is published.
func (s Score) F1() float64 { return ratio(2*s.Correct, s.Gold+s.System) }

// AlignedAccuracy is the share of the aligned items that are correct.
func (s Score) AlignedAccuracy() float64 { return ratio(s.Correct, s.Aligned) }

func ratio(a, b int) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

type row struct {
	name  string
	score Score
	// segmentation marks the metrics that measure alignment itself, and so
	// have no aligned accuracy.
	segmentation bool
}

func (r *Report) rows() []row {
	return []row{
		{"Tokens", r.Tokens, true}, {"Sentences", r.Sentences, true}, {"Words", r.Words, true},
		{"UPOS", r.UPOS, false}, {"XPOS", r.XPOS, false}, {"UFeats", r.UFeats, false},
		{"AllTags", r.AllTags, false}, {"Lemmas", r.Lemmas, false},
		{"UAS", r.UAS, false}, {"LAS", r.LAS, false},
		{"CLAS", r.CLAS, false}, {"MLAS", r.MLAS, false}, {"BLEX", r.BLEX, false},
		{"UCM", r.UCM, false}, {"LCM", r.LCM, false},
	}
}

// All yields the official metrics by their names and in their order, then UCM
// and LCM.
func (r *Report) All() iter.Seq2[string, Score] {
	return func(yield func(string, Score) bool) {
		for _, m := range r.rows() {
			if !yield(m.name, m.score) {
				return
			}
		}
	}
}

// WriteTable writes the official scorer's table of percentages, with UCM and
// LCM as two more rows.
func (r *Report) WriteTable(w io.Writer) error {
	b := []byte("Metric     | Precision |    Recall |  F1 Score | AligndAcc\n" +
		"-----------+-----------+-----------+-----------+-----------\n")
	for _, m := range r.rows() {
		// Dividing first and scaling after rounds ties as the official scorer does.
		s := m.score
		b = fmt.Appendf(b, "%-11s|%10.2f |%10.2f |%10.2f |", m.name, 100*s.Precision(), 100*s.Recall(), 100*s.F1())
		if !m.segmentation {
			b = fmt.Appendf(b, "%10.2f", 100*s.AlignedAccuracy())
		}
		b = append(b, '\n')
	}
	_, err := w.Write(b)
	return err
}

// MarshalJSON returns an object with a member for each metric, in the order of
// [Report.All]. Each has the fractions "precision", "recall" and "f1" and the
// counts "correct", "gold" and "system". All but Tokens, Sentences and Words
// also have "aligned_accuracy" and "aligned".
func (r *Report) MarshalJSON() ([]byte, error) {
	type member struct {
		Precision       float64  `json:"precision"`
		Recall          float64  `json:"recall"`
		F1              float64  `json:"f1"`
		AlignedAccuracy *float64 `json:"aligned_accuracy,omitempty"`
		Correct         int      `json:"correct"`
		Gold            int      `json:"gold"`
		System          int      `json:"system"`
		Aligned         *int     `json:"aligned,omitempty"`
	}
	b := []byte{'{'}
	for i, m := range r.rows() {
		s := m.score
		v := member{
			Precision: s.Precision(), Recall: s.Recall(), F1: s.F1(),
			Correct: s.Correct, Gold: s.Gold, System: s.System,
		}
		if !m.segmentation {
			v.AlignedAccuracy, v.Aligned = new(s.AlignedAccuracy()), new(s.Aligned)
		}
		value, err := json.Marshal(v)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = fmt.Appendf(b, "%q:%s", m.name, value)
	}
	return append(b, '}'), nil
}
