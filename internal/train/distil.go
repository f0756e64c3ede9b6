package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/scorer/answers"
	"github.com/espalier-nlp/espalier/internal/text/segment"
)

// AnswersStage is the stage of [Progress] in which the teacher is asked about the unlabelled text.
const AnswersStage = "teacher's answers"

// distil fits the job's scorer to a teacher. The text is read first, since its faults are quick to find and a teacher is slow to train.
func distil(ctx context.Context, j job, st stages) (_ *model.Model, err error) {
	var text *answers.Text
	var datasets []model.Dataset
	if j.opts.Unlabelled != nil {
		text, err = answers.NewText(j.info.GivenTags)
		if err != nil {
			return nil, err
		}
		defer text.Close()
		datasets, err = collectText(ctx, j, &st, text)
		if err != nil {
			return nil, err
		}
	}
	j.teacher, err = teacherFor(ctx, j, st)
	if err != nil {
		return nil, err
	}
	j.text = text
	j.info.Teacher, j.info.Unlabelled = j.teacher.Hash(), datasets
	return fitAndCalibrate(ctx, j, st)
}

// collectText fills text, describes it, and replaces the segmenter if the teacher has splitting to teach.
func collectText(ctx context.Context, j job, st *stages, text *answers.Text) ([]model.Dataset, error) {
	segmenter, err := st.Segmenter.Segmenter(segment.Options{MaxWords: model.MaxWords})
	sample := newParagraphSample(sampleWords, j.info.Seed)
	// Where words are hard to find, the network should learn from the best that there are. Elsewhere the teacher
	// would change little, and reading all the text with it would be slow.
	if j.opts.Teacher != nil && j.opts.Teacher.Stages().Segmenter.EncodesWholeText() {
		sample.keepsWords = true
		segmenter, err = j.opts.Teacher.Segmenter(model.TextOptions{})
	}
	if err != nil {
		return nil, err
	}
	datasets, err := readUnlabelled(ctx, j, segmenter, sample, text.Add)
	if err == nil && teachesSplitting(j.opts.Teacher) {
		st.Segmenter, err = learnTeachersSplitting(ctx, j, *st, sample)
	}
	return datasets, err
}

// teacherFor returns the teacher that the options give, or else trains one on the
// same data and stages. It has arc parts, since a student learns only the marginals of arcs.
func teacherFor(ctx context.Context, j job, st stages) (*model.Model, error) {
	if j.opts.Teacher != nil {
		return j.opts.Teacher, nil
	}
	j.name = "teacher"
	j.info.Method = j.kind.TeacherMethod(j.info.Method, j.opts.Init != nil)
	j.info.Parts, j.info.Prune = scorer.ArcParts, 0
	j.space.Kinds, j.space.Pruning = 0, nil
	return fitAndCalibrate(ctx, j, st)
}

// readUnlabelled gives use the sentences to distil on, less those that quote the dev data, and describes them. They go to sample too.
func readUnlabelled(ctx context.Context, j job, segmenter *model.Segmenter, sample *paragraphSample, use func(*conllu.Sentence) error) (
	[]model.Dataset, error,
) {
	var dev passages
	if j.hasDev() {
		dev = passagesOf(j.dev)
	}
	var counter datasetCounter
	for s, err := range j.opts.Unlabelled(segmenter) {
		err = cmp.Or(ctx.Err(), err, model.CheckLength(s))
		switch {
		case err != nil:
		case len(s.Words) == 0 || dev.overlap(s):
			sample.endParagraph()
		case j.info.GivenTags && !model.IsTagged(s):
			err = model.Fault(s, errors.New("the model is to read tags from its input, so unlabelled text must be tagged CoNLL-U"))
		default:
			sample.add(s)
			err = cmp.Or(counter.add(s), use(s))
		}
		if err != nil {
			return nil, err
		}
	}
	sets := counter.close()
	if len(sets) == 0 {
		return nil, errors.New("the unlabelled text has no sentences, or only those of the dev data")
	}
	for i := range sets {
		sets[i].Headless = 0 // unlabelled text is not expected to have heads
	}
	return sets, nil
}

// askTeacher gets the answers for all the text, and returns the part of it that the model may learn from.
func askTeacher(ctx context.Context, j job) (scorer.TaughtText, error) {
	name := fmt.Sprintf("%.16s-projective=%t-roots=%t", j.info.Teacher, j.space.Projective, j.space.ManyRoots)
	switch {
	case j.opts.Answers != "":
		if err := j.text.Keep(j.opts.Answers, name); err != nil {
			return nil, fmt.Errorf("cannot keep the teacher's answers: %w", err)
		}
	case j.opts.Checkpoints != "":
		// If this fails, they go to a temporary file, and the first checkpoint gives the warning.
		_ = j.text.Keep(j.opts.Checkpoints, name)
	}
	err := j.text.Ask(ctx, j.teacher.Teacher(), &j.space, j.info.Threads, func(done float64) { j.reportStage(AnswersStage, done) })
	if err != nil {
		return nil, err
	}
	learned, _ := splitText(j.text)
	return learned, nil
}
