package neural

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/tree"
)

// Kind is this scorer's row in the table of scorers.
var Kind = scorer.Kind{
	Name:       Name,
	Load:       func(f *file.File, space *infer.Space) (scorer.Scorer, error) { return Load(f, space, nil) },
	Resolve:    resolve,
	NewTrainer: trainerFor,
	ReadVectors: func(ctx context.Context, r io.Reader, name string, sentences []*conllu.Sentence) (scorer.Vectors, error) {
		vectors, err := ReadVectors(ctx, r, name, sentences)
		return &vectors, err
	},
	TeacherMethod: teacherMethod,
	Tagging:       scorer.OwnTags,
	Sized:         true,
	FineTunes:     true,
	Resumes:       true,
	UniqueLabels:  true,
}

func resolve(m, init *scorer.Method) (tree.Kind, error) {
	if cmp.Or(m.Learner, scorer.CRF) != scorer.CRF || m.Without != nil || m.TunesLearner() {
		return 0, errors.New("the neural scorer chooses its own loss and features; " +
			"for those options choose the linear scorer, or for counts and em the generative one")
	}
	if init != nil {
		m.Size = init.Size
		if cmp.Or(m.Parts, init.Parts) == init.Parts {
			m.Parts = init.Parts
			m.Projective = m.Projective || init.Projective
			m.Prune = cmp.Or(m.Prune, init.Prune)
		}
	}
	m.Size = cmp.Or(m.Size, Base)
	m.Parts = cmp.Or(m.Parts, scorer.ArcParts)
	kinds, ok := map[string]tree.Kind{scorer.ArcParts: 0, "sibling": tree.Sibling, "grandchild": tree.Grandchild}[m.Parts]
	switch {
	case !ok:
		return 0, fmt.Errorf("the neural scorer has no %q parts; choose arc, sibling or grandchild, or the linear scorer", m.Parts)
	case kinds != 0 && !m.Projective && m.Learner == scorer.CRF:
		return 0, errors.New("with higher-order parts and crossing arcs, sums are #P-hard; " +
			"make the model projective, or name no learner, for a margin loss")
	case m.Size != Small && m.Size != Base && m.Size != Large:
		return 0, fmt.Errorf("unknown size %q; choose small, base or large", m.Size)
	}
	return kinds, nil
}

// teacherMethod is the student's at the large size. A network that is fine-tuned must keep its size.
func teacherMethod(student scorer.Method, fineTuned bool) scorer.Method {
	if !fineTuned {
		student.Size, student.Features = Large, 0
	}
	return student
}

func trainerFor(_ context.Context, job *scorer.Job) (_ scorer.Trainer, err error) {
	opts := Options{
		Words: job.Words, Size: job.Method.Size, Epochs: job.Epochs, Seed: job.Seed, Threads: job.Threads,
		GivenTags: job.Method.GivenTags, Foreign: job.Foreign, Features: job.Method.Features, Encoder: job.Encoder, Teacher: job.Teacher,
	}
	opts.Init, _ = job.Init.(*Scorer)
	if vectors, ok := job.Vectors.(*Vectors); ok {
		opts.Vectors = *vectors
	}
	if job.Text != nil {
		// A teacher that does not suit the data is refused before it is asked.
		if _, err := chooseTags(job.Sentences, job.Space, &opts); err != nil {
			return nil, err
		}
		opts.Text, err = job.Text()
		if err != nil {
			return nil, err
		}
	}
	return NewTrainer(job.Sentences, job.Space, opts)
}
