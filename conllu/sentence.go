package conllu

// Unknown is the Head of a word whose HEAD column is "_".
const Unknown = -1

// A Sentence is one block of a CoNLL-U file.
//
// Its text fields hold columns exactly as written, so an unspecified column
// is "_". A Writer also writes an empty string as "_".
type Sentence struct {
	// Comments are the lines before the first word, each with its "#".
	Comments []string
	// Words are the nodes of the basic tree. Words[i].ID is i+1.
	Words []Word
	// Multiwords are the tokens that span several words, in order.
	Multiwords []Multiword
	// EmptyNodes are the nodes of the enhanced graph alone, in order.
	EmptyNodes []EmptyNode

	// File and Line say where the sentence starts, if it was read from a file.
	File string
	Line int
}

// A Word is a syntactic word: a line whose ID is a whole number.
type Word struct {
	ID     int
	Form   string
	Lemma  string
	UPOS   string
	XPOS   string
	Feats  Features
	Head   int // the ID of the head, 0 for the root, or Unknown
	Deprel string
	Deps   string
	Misc   Features

	// Line is where the word stands in its sentence's File, or 0.
	Line int
}

// A Multiword is a token that spans the words First to Last, both included.
type Multiword struct {
	First, Last int
	Form        string
	Feats       Features
	Misc        Features
}

// Features is a FEATS or MISC column: items joined by "|", or "_" for none.
type Features string
