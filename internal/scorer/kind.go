package scorer

import (
	"context"
	"io"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/infer"
	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/tree"
)

// A Kind is one row of the table of scorers: how to load and train a scorer, and
// what the other stages must know about it.
type Kind struct {
	// Name is what --scorer takes, and what a model's file stores.
	Name string
	// Sections names the scorer's sections of a model file, if they are other than one called Name.
	Sections []string
	// Load reads the scorer's sections of a model file. The space outlives the scorer.
	Load func(f *file.File, space *infer.Space) (Scorer, error)
	// Resolve fills in a method's defaults and returns its higher-order parts, or says why it
	// cannot work. init is nil, or the method of a model of this kind that training starts from.
	Resolve    func(m, init *Method) (tree.Kind, error)
	NewTrainer func(ctx context.Context, job *Job) (Trainer, error)
	// ReadVectors is nil unless the scorer takes pretrained vectors. It keeps at least those of the sentences' words.
	ReadVectors func(ctx context.Context, r io.Reader, name string, sentences []*conllu.Sentence) (Vectors, error)
	// OpenEncoder is nil unless the scorer reads words through a pretrained encoder.
	OpenEncoder func(ctx context.Context, r *EncoderRequest) (TrainingEncoder, error)
	// TeacherMethod is nil unless the scorer can be distilled into. It returns the method of the
	// teacher that is trained when none is given.
	TeacherMethod func(student Method, fineTuned bool) Method

	Tagging Tagging
	// Sized says that the scorer takes [Method.Size], and Stops that it takes [Method.Start] and [Method.Stop].
	Sized, Stops bool
	// FineTunes says that training can start from a model of this kind.
	FineTunes bool
	// Resumes says that its trainers are [Resumable].
	Resumes bool
	// SeparateLabeller says that arcs and labels are learned apart. Each epoch's
	// model is then roughly calibrated, to put them on one scale, before it is scored.
	SeparateLabeller bool
	// FixedPruner says that the arcs that pruning keeps do not change from epoch to epoch.
	FixedPruner bool
	// UniqueLabels lets training forbid a head to repeat the labels that the treebank seldom does, and learn
	// its other constraints. The classic parsers do neither, so that they stay as they were published.
	UniqueLabels bool
	// LogLikelihood says that an epoch's loss is the negative log-likelihood of the words.
	LogLikelihood bool
}

// SectionNames lists the scorer's sections of a model file.
func (k *Kind) SectionNames() []string {
	if k.Sections == nil {
		return []string{k.Name}
	}
	return k.Sections
}

// Tagging says where a scorer's tags come from, unless the input gives them.
type Tagging int

const (
	// OwnTags is for a scorer that predicts tags itself.
	OwnTags Tagging = iota
	// JackknifedTags puts a tagger before the scorer, which learns from tags with the tagger's mistakes.
	JackknifedTags
	// GoldTags puts a tagger before the scorer if the treebank has tags. The scorer learns from those.
	GoldTags
)

// A Method says what kind of model is learned, and how. It is stored in the
// model's file. The public type espalier.Method documents the fields.
type Method struct {
	Scorer        string   `json:"scorer"`
	GivenTags     bool     `json:"given_tags,omitempty"`
	Projective    bool     `json:"projective,omitempty"`
	Size          string   `json:"size,omitempty"`
	Parts         string   `json:"parts,omitempty"`
	Prune         float64  `json:"prune,omitempty"`
	Start         string   `json:"start,omitempty"`
	Stop          bool     `json:"stop,omitempty"`
	Without       []string `json:"without,omitempty"`
	Learner       string   `json:"learner,omitempty"`
	Optimizer     string   `json:"optimizer,omitempty"`
	Prior         float64  `json:"prior,omitempty"`
	KBest         int      `json:"kbest,omitempty"`
	HiddenLabels  int      `json:"hidden_labels,omitempty"`
	Encoder       string   `json:"encoder,omitempty"`
	EncoderLayers int      `json:"encoder_layers,omitempty"`
	Features      int      `json:"features,omitempty"`
}

// These values of a method mean the same to every scorer that takes them.
const (
	ArcParts = "arc" // first-order parts
	CRF      = "crf" // learning by the probability of the gold tree
	EM       = "em"  // learning by expectation maximisation, without trees

	MaxKBest        = 100 // bounds [Method.KBest]
	MaxHiddenLabels = 256 // bounds [Method.HiddenLabels]
)

// Unsupervised reports whether gold trees must have no effect on the model.
func (m *Method) Unsupervised() bool { return m.Learner == EM }

// TunesLearner reports whether any setting of the linear scorer's learners is given.
func (m *Method) TunesLearner() bool {
	return m.Optimizer != "" || m.Prior != 0 || m.KBest != 0 || m.HiddenLabels != 0
}

// A Job is all that a trainer is given. The fields after Progress are set only
// if the [Kind] says that it takes them.
type Job struct {
	// Method has been resolved.
	Method Method
	// Sentences are whole or partial trees within Space.
	Sentences []*conllu.Sentence
	Space     *infer.Space
	// Words is the size of the data that the settings should suit. For a fold it is that of the whole.
	Words   int
	Epochs  int // 0 suits the data's size
	Seed    uint64
	Threads int // at least 1
	// Progress is told of long work that comes before the first epoch.
	Progress func(stage string, done float64)

	Init Scorer
	// Foreign says that Init is of another language.
	Foreign bool
	Vectors Vectors
	Encoder Encoder
	// Teacher is nil unless the scorer is to be distilled.
	Teacher Teacher
	// Text is nil unless there is unlabelled text too. It has the teacher answer for all of that, which may take hours, so
	// call it after every check.
	Text func() (TaughtText, error)
}

// Vectors are pretrained word vectors, in the form that the scorer that read them wants.
type Vectors interface {
	// Len returns how many words have one.
	Len() int
	// Has reports whether a word has one.
	Has(form string) bool
}

// A Trainer fits a scorer, an epoch at a time.
type Trainer interface {
	// Epochs returns how many are planned.
	Epochs() int
	// Sizes describes the model, for people.
	Sizes() map[string]int
	// Epoch trains for one more, and returns the mean loss a word.
	Epoch(ctx context.Context, progress func(done float64)) (float64, error)
	// Save writes the sections that [Kind.Load] reads.
	Save(f *file.File) error
}

// A Resumable trainer can go on from a checkpoint, to the model that an unbroken run gives.
type Resumable interface {
	// Recipe spells out the settings, so that a checkpoint can tell if they have changed.
	Recipe() string
	WriteState(w io.Writer) error
	ReadState(r io.Reader) error
}
