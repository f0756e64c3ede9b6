package espalier

import (
	"io"
	"iter"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/model"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/train"
)

// TrainOptions adjust [Train]. The zero value is the default.
type TrainOptions struct {
	// Dev is scored after each epoch, to choose the best. If it is nil, some of
	// the training data is held out for that. The "em" learner holds nothing
	// out, and Dev only reports on it.
	Dev iter.Seq2[*conllu.Sentence, error]
	// Epochs is the number of passes over the data; 0 suits the data's size.
	Epochs int
	Seed   uint64
	// Threads is how many cores to use; 0 means all. The same data, options,
	// threads and processor give the same model, byte for byte.
	Threads int

	Method
	Roots Roots
	// CheckedOnly passes over the training sentences that lack the comment "checked = yes".
	CheckedOnly bool
	// StrictUD makes constraints of the rules of Universal Dependencies even where the training data breaks them.
	StrictUD bool
	// Folds, if not 0, cross-validates in place of Dev: so many models each learn
	// without one run of the sentences, and are scored and calibrated on that run.
	// The model returned then learns from them all.
	Folds int

	// Init is a model to start from. A neural one is fine-tuned: it keeps its size,
	// vectors, licence and all that it knows, and gains the data's words, tags and labels.
	// A generative one starts the "em" learner, and keeps its labels and other stages.
	Init *Model
	// Parser is a model whose scorer, labels and temperatures are kept as they are, while its
	// other stages, such as the segmenter and the lemmatiser, are trained anew. That is quick. No
	// option that says how to train a scorer goes with it, and without Dev nothing is scored.
	// Teacher and Unlabelled, given together, teach only its segmenter.
	Parser *Model

	// The next seven are for the neural scorer, and all but those of distillation for the transformer too.

	// Embeddings, if not nil, is a file of word vectors in word2vec's text or binary
	// format, fastText's or GloVe's. The model keeps a compact copy. EmbeddingsName
	// is the file's name.
	Embeddings     io.Reader
	EmbeddingsName string
	// Unlabelled, if not nil, is called once, with the new model's segmenter, for text
	// to distil on: the model imitates a teacher there, and on perturbed copies of the
	// training sentences. Only their words are read, and any that quotes the dev data is passed over.
	// If an encoder helps Teacher to split, the model's segmenter then learns from a sample of that text as the teacher
	// splits it. For a language such as Chinese, the segmenter that is passed is the teacher's.
	Unlabelled func(*Segmenter) iter.Seq2[*conllu.Sentence, error]
	// Teacher is a neural or transformer model of the same data to distil, with or without
	// Unlabelled. If it is nil and one is needed, a large one is trained first.
	Teacher *Model
	// Answers, if not empty, is a directory that keeps the teacher's answers for Unlabelled, so that
	// no later run asks the same teacher about the same sentence. Otherwise they are kept with the checkpoints.
	Answers string
	// Checkpoints, if not empty, is a directory that Train makes, and keeps its
	// state in after each epoch. With Resume it goes on from there, if there is any,
	// to the model that an unbroken run gives. Remove it once the model is saved.
	Checkpoints string
	Resume      bool

	// Abbreviations are as in [TextOptions], but are stored in the model.
	Abbreviations []string
	// WordList, if not nil, tells the lemmatiser which lemmas exist, and their irregular forms. Each line is
	// FORM, LEMMA, UPOS and COUNT, with tabs between them, and may stop after any. The limits are 2,000,000
	// words and 500 bytes a line. The model keeps a compact copy. WordListName is the file's name, for errors.
	WordList     io.Reader
	WordListName string
	// Vocabulary, if not nil, helps the segmenter to find words in a script without spaces, such as Chinese. Each line is
	// WORD, COUNT and TAG, with tabs or spaces between them, and may stop after any. The limits are WordList's.
	// The model keeps five bytes a word. VocabularyName is the file's name, for errors.
	Vocabulary     io.Reader
	VocabularyName string
	// Splits, if not nil, is more text for the segmenter alone, such as examples that are made up
	// for what the treebank lacks. Only its sentences, tokens, words and spacing are read.
	Splits iter.Seq2[*conllu.Sentence, error]
	// Language is the data's ISO 639 code, such as "de", or "mul" for several. The default is that of Init, Parser or Teacher,
	// or none if the data proves foreign to that model.
	// If Init has another, only its network is inherited, and not its tags, lemmas or splitting.
	Language string
	// Licence and Credit are stored in the model, to travel with it.
	Licence, Credit string
	// Progress, if not nil, is called on Train's goroutine: once when the data
	// has been checked, then often, and after each epoch's scoring.
	Progress func(Progress)
	// Warn, if not nil, is told of what does not stop training: likely mistakes in
	// the treebank, Embeddings that cover little of it, and a checkpoint that cannot be written. It runs on Train's goroutine.
	Warn func(error)
}

// A Method says what kind of model is learned, and how. Its names are those of
// the train command's flags. The zero value is the default.
type Method struct {
	// Scorer is "neural", the default, "transformer", "linear" or "generative".
	Scorer string `json:"scorer"`
	// GivenTags makes a model that has no tagger or lemmatiser, and reads LEMMA,
	// UPOS, XPOS and FEATS from its input.
	GivenTags bool `json:"given_tags,omitempty"`
	// Projective makes a model whose arcs do not cross. It learns from each
	// tree's best projective approximation.
	Projective bool `json:"projective,omitempty"`

	// Size, for the neural scorer, is "small", "base", the default, or "large",
	// which is the mean of several networks.
	Size string `json:"size,omitempty"`
	// Parts is "arc", the default, "sibling", "grandchild" or, for the linear scorer,
	// "grand-sibling" or "tri-sibling". The last three are Koo and Collins's Models 0, 1 and 2.
	Parts string `json:"parts,omitempty"`
	// Prune drops, before higher-order parts are scored, each arc whose first-order
	// marginal is under this share of its word's best. If negative, none is dropped.
	Prune float64 `json:"prune,omitempty"`

	// Start, for the generative scorer's "em", is "harmonic", the default, or "uniform".
	Start string `json:"start,omitempty"`
	// Stop makes a generative model whose heads draw dependents until they draw
	// a stop. It parses better, but gives sentences no probability.
	Stop bool `json:"stop,omitempty"`

	// The next six are for the linear scorer. Without and Learner are also for the generative.

	// Without names groups of features to leave out, such as "lemma". A generative
	// model can do without "direction", "distance", "words" and, in EM, "smoothing".
	Without []string `json:"without,omitempty"`
	// Learner is "crf", "perceptron", "mira", "factored-mira" or "eg". The default
	// is "crf", or "mira" with higher-order parts and crossing arcs. A generative
	// model learns by "counts", the default, or by "em", which reads no trees.
	Learner string `json:"learner,omitempty"`
	// Optimizer, for "crf", is "adagrad", the default, "sgd" or "lbfgs".
	Optimizer string `json:"optimizer,omitempty"`
	// Prior, for "crf" and "eg", is the variance of the Gaussian prior on each weight.
	Prior float64 `json:"prior,omitempty"`
	// KBest, for "mira", is how many of the best trees each step takes; the default is 1.
	KBest int `json:"kbest,omitempty"`
	// HiddenLabels, for "crf", gives each arc one of so many clusters, which are summed out.
	HiddenLabels int `json:"hidden_labels,omitempty"`

	// Encoder is a frozen BERT, RoBERTa or XLM-R to read words through: a directory with its files, or else its
	// name on Hugging Face, from where it is downloaded. It implies the "transformer" scorer.
	Encoder string `json:"encoder,omitempty"`
	// EncoderLayers is how many of its layers are used, from the bottom. The default is three quarters of them.
	EncoderLayers int `json:"encoder_layers,omitempty"`
	// Features bounds the size of a network: only so many of the commonest words, affixes and shapes get an embedding.
	// The default suits the data's size.
	Features int `json:"features,omitempty"`
}

// Check says why the options cannot work, if they cannot, without reading any data.
func (o TrainOptions) Check() error {
	opts := o.inner()
	_, err := opts.Recipe()
	return err
}

func (o TrainOptions) inner() train.Options {
	opts := train.Options{
		Method: scorer.Method(o.Method), Dev: o.Dev, Epochs: o.Epochs, Seed: o.Seed, Threads: o.Threads,
		Roots: model.Roots(o.Roots), CheckedOnly: o.CheckedOnly, StrictUD: o.StrictUD, Folds: o.Folds,
		Init: o.Init.inner(), Teacher: o.Teacher.inner(), Parser: o.Parser.inner(),
		Embeddings: o.Embeddings, EmbeddingsName: o.EmbeddingsName, WordList: o.WordList, WordListName: o.WordListName, Warn: o.Warn,
		Splits: o.Splits, Vocabulary: o.Vocabulary, VocabularyName: o.VocabularyName, Language: o.Language,
		Answers: o.Answers, Checkpoints: o.Checkpoints,
		Resume: o.Resume, Abbreviations: o.Abbreviations, Licence: o.Licence, Credit: o.Credit,
	}
	if o.Unlabelled != nil {
		opts.Unlabelled = func(s *model.Segmenter) train.Sentences { return o.Unlabelled(&Segmenter{inner: s}) }
	}
	if o.Progress != nil {
		opts.Progress = func(p train.Progress) {
			info := publicInfo(p.Info)
			o.Progress(Progress{Info: info, Run: p.Run, Stage: p.Stage, Done: p.Done, Resumed: p.Resumed, Loss: p.Loss, Best: p.Best})
		}
	}
	return opts
}
