package train

// A teacher with second opinions splits text better than a linear segmenter can learn to from the treebank alone.
// So the teacher splits a sample of the unlabelled text, and the student's segmenter learns from that too.

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/parallel"
	"github.com/espalier-nlp/espalier/internal/text/segment"
	"github.com/espalier-nlp/espalier/internal/text/spaces"
)

// SplitsStage is the stage of [Progress] in which the teacher splits text for the segmenter.
const SplitsStage = "teacher's splitting"

const (
	// sampleWords bounds the sample.
	sampleWords = 500_000
	// A long paragraph is cut at the end of the sentence that reaches so many words.
	paragraphWords = 500
)

func teachesSplitting(teacher *model.Model) bool {
	return teacher != nil && teacher.Stages().Segmenter.HasOpinions()
}

// A paragraphSample is drawn evenly from a text of unknown length. Each paragraph has a random rank, and the lowest are kept.
type paragraphSample struct {
	limit      int // in words
	rng        *rand.Rand
	paragraphs []sampledParagraph
	words      int
	// keepsWords says that the sentences come as the teacher split them. They are kept, so that it need not split them again.
	keepsWords bool
	// text, sentences and textWords are the paragraph under way.
	text      strings.Builder
	sentences treebank
	textWords int
}

type sampledParagraph struct {
	text      string
	sentences treebank // nil unless the sample keeps words
	words     int
	rank      float64
}

func newParagraphSample(limit int, seed uint64) *paragraphSample {
	return &paragraphSample{limit: limit, rng: rand.New(rand.NewPCG(seed, 0))}
}

func (p *paragraphSample) add(s *conllu.Sentence) {
	if p.textWords >= paragraphWords || slices.ContainsFunc(s.Comments, spaces.StartsParagraph) {
		p.endParagraph()
	}
	for t := range s.Tokens() {
		p.text.WriteString(t.Form)
		if t.Misc.Get("SpaceAfter") != "No" {
			p.text.WriteByte(' ')
		}
	}
	if p.keepsWords {
		p.sentences = append(p.sentences, s)
	}
	p.textWords += len(s.Words)
}

func (p *paragraphSample) endParagraph() {
	if p.textWords == 0 {
		return
	}
	p.paragraphs = append(p.paragraphs, sampledParagraph{p.text.String(), p.sentences, p.textWords, p.rng.Float64()})
	p.words += p.textWords
	p.text.Reset()
	p.sentences, p.textWords = nil, 0
	if p.words > 2*p.limit {
		p.trim()
	}
}

// trim drops the paragraphs of the highest ranks, until the rest are within the limit.
func (p *paragraphSample) trim() {
	slices.SortFunc(p.paragraphs, func(a, b sampledParagraph) int { return cmp.Compare(a.rank, b.rank) })
	for p.words > p.limit {
		last := len(p.paragraphs) - 1
		p.words -= p.paragraphs[last].words
		p.paragraphs = p.paragraphs[:last]
	}
}

// close returns the sample, in random order.
func (p *paragraphSample) close() []sampledParagraph {
	p.endParagraph()
	p.trim()
	return p.paragraphs
}

// learnTeachersSplitting trains the segmenter again, with the sample as the job's teacher splits it.
func learnTeachersSplitting(ctx context.Context, j job, st stages, sample *paragraphSample) (*segment.Model, error) {
	segmenter, err := j.opts.Teacher.Segmenter(model.TextOptions{})
	if err != nil {
		return nil, err
	}
	data := j.splittingData()
	data.TaughtWords = segmenter.EncodesWholeText()
	paragraphs, done := sample.close(), 0
	const batchParagraphs = 256
	for batch := range slices.Chunk(paragraphs, batchParagraphs) {
		j.reportStage(SplitsStage, float64(done)/float64(len(paragraphs)))
		done += len(batch)
		split, errs := make([]treebank, len(batch)), make([]error, len(batch))
		parallel.Run(j.info.Threads, len(batch), func(i int) {
			if sample.keepsWords {
				split[i] = batch[i].sentences
				return
			}
			for s, err := range segmenter.Sentences(strings.NewReader(batch[i].text), "") {
				errs[i] = cmp.Or(errs[i], err)
				split[i] = append(split[i], s)
			}
		})
		if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
			return nil, err
		}
		data.Taught = append(data.Taught, slices.Concat(split...)...)
	}
	return st.trainSegmenter(ctx, data, j.info.Seed)
}
