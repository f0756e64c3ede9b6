package espalier_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
)

func unlabelled(text string) func(*espalier.Segmenter) iter.Seq2[*conllu.Sentence, error] {
	return func(s *espalier.Segmenter) iter.Seq2[*conllu.Sentence, error] {
		return s.Sentences(strings.NewReader(text), "data/raw.txt")
	}
}

// pairs is a treebank in which each of the heads takes "x" as a dependent, and
// each of the dependents takes it as a head.
func pairs(heads, dependents []string) (text string) {
	for _, form := range heads {
		text += rows("1 "+form+" 0 root", "2 x 1 dep")
	}
	for _, form := range dependents {
		text += rows("1 "+form+" 2 dep", "2 x 0 root")
	}
	return text
}

func TestVectorsTellUnseenWordsApart(t *testing.T) {
	// Nothing in their spelling tells the two classes apart.
	var heads, dependents []string
	vectors := ""
	for i := range 40 {
		head, dependent := string(rune(0x4e00+2*i)), string(rune(0x4e01+2*i))
		heads, dependents = append(heads, head), append(dependents, dependent)
		vectors += fmt.Sprintf("%s 1 0.%d 0\n%s -1 0 0.%d\n", head, i%7, dependent, i%5)
	}
	m := train(t, pairs(heads[:30], dependents[:30]), espalier.TrainOptions{
		Epochs: 30, Embeddings: strings.NewReader(vectors), EmbeddingsName: "data/v.txt",
	})
	if unseen := pairs(heads[30:], dependents[30:]); parse(t, m, unseen, 0) != unseen {
		t.Errorf("got\n%s", parse(t, m, unseen, 0))
	}
	if got, want := m.Info().Embeddings, (espalier.Dataset{Name: "v.txt", Words: 80,
		SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(vectors)))}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestFeaturesBoundTheEmbeddings(t *testing.T) {
	embedded := func(most int) int {
		return train(t, toy(t), espalier.TrainOptions{Method: espalier.Method{Features: most}, Epochs: 1}).Info().Sizes["features"]
	}
	all := embedded(0)
	if half := embedded(all / 2); half < all/4 || half > all/2 {
		t.Errorf("%d of %d features are kept", half, all)
	}
}

func TestAStudentFollowsItsTeacher(t *testing.T) {
	// Only the teacher knows these words.
	known, more := pairs([]string{"a", "b"}, []string{"c", "d"}), pairs([]string{"e", "f"}, []string{"g", "h"})
	teacher := train(t, strings.Repeat(known+more, 6), espalier.TrainOptions{Epochs: 30})
	student := train(t, strings.Repeat(known, 6), espalier.TrainOptions{
		Epochs: 40, Teacher: teacher, Dev: sentences(known + more + rows("1 y 0 root", "2 z 1 dep")),
		Unlabelled: unlabelled("y z\n\n" + strings.Repeat("e x x\n\nf x x\n\ng x x\n\nh x x\n\ne\n\nf x.\n\ne x.\n\ng x.\n\nh x.\n\n", 20)),
	})
	if parse(t, student, more, 0) != more {
		t.Errorf("got\n%s", parse(t, student, more, 0))
	}
	if info := student.Info(); len(info.Unlabelled) != 1 || info.Unlabelled[0].Name != "raw.txt" || info.Unlabelled[0].Sentences != 180 ||
		len(info.Teacher) != 64 {
		t.Errorf("the dev sentence was not passed over, or the record is wrong: %+v", info)
	}
	_, err := espalier.Train(t.Context(), sentences(toy(t)), espalier.TrainOptions{Teacher: teacher})
	if !strings.Contains(fmt.Sprint(err), "that the teacher lacks") {
		t.Errorf("got %v", err)
	}
}

func TestFineTuningAddsToWhatAModelKnows(t *testing.T) {
	old := train(t, toy(t), espalier.TrainOptions{Epochs: 60, Licence: "CC0", Dev: sentences(toy(t))})
	cats, _, _ := strings.Cut(toy(t), "\n\n")
	novel := "1\tWow\twow\tINTJ\tUH\t_\t3\tdiscourse\t_\t_\n2\tcats\tcat\tNOUN\tNNS\tNumber=Plur\t3\tnsubj\t_\t_\n" +
		"3\tsing\tsing\tVERB\tVBP\t_\t0\troot\t_\t_\n\n"
	m := train(t, strings.Repeat(novel+cats+"\n\n", 8), espalier.TrainOptions{Init: old, Epochs: 60})
	if got := parse(t, m, novel, 0); got != novel {
		t.Errorf("got\n%s", got)
	}
	// One sentence would show how the kernels round, so this counts over all those that the model once learned.
	before, after := strings.Split(parse(t, old, toy(t), 0), "\n"), strings.Split(parse(t, m, toy(t), 0), "\n")
	var changed []string
	for i := range before {
		if after[i] != before[i] {
			changed = append(changed, after[i])
		}
	}
	if len(changed) > len(before)/20 {
		t.Errorf("of %d lines, these have changed:\n%s", len(before), strings.Join(changed, "\n"))
	}
	if info := m.Info(); info.Licence != "CC0" || info.Init != fmt.Sprintf("%x", sha256.Sum256(modelBytes(t, old))) {
		t.Errorf("got %+v", info)
	}
}

func TestFineTuningOnAnotherLanguageKeepsNoTagsOrLemmas(t *testing.T) {
	old := train(t, toy(t), espalier.TrainOptions{Epochs: 10})
	dutch := strings.Repeat("1\tkatten\t_\tN\t_\t_\t2\tsu\t_\t_\n2\tzingen\t_\tWW\t_\t_\t0\troot\t_\t_\n\n", 30)
	m := train(t, dutch, espalier.TrainOptions{Init: old, Epochs: 2})
	for s, err := range sentences(parse(t, m, rows("1 The _ _", "2 cats _ _", "3 sing _ _"), 0)) {
		must(t, err)
		for _, w := range s.Words {
			if w.Lemma != "_" || w.XPOS != "_" || w.UPOS != "N" && w.UPOS != "WW" {
				t.Errorf("got %+v", w)
			}
		}
	}
}

func TestResumingGivesTheModelOfAnUnbrokenRun(t *testing.T) {
	for name, opts := range map[string]espalier.TrainOptions{
		"":        {Method: espalier.Method{Parts: "sibling"}},
		"teacher": {Unlabelled: unlabelled("The dog sees cats . Birds sing .")},
		"fold 2":  {Folds: 2},
	} {
		opts.Epochs, opts.Threads = 4, 2
		want := modelBytes(t, train(t, toy(t), opts))
		opts.Checkpoints, opts.Resume = filepath.Join(t.TempDir(), "run"), true
		// Each run is stopped one epoch later than the one before.
		var m *espalier.Model
		runs, resumed := 0, false
		for err := context.Canceled; err != nil; runs++ {
			ctx, cancel := context.WithCancel(t.Context())
			epochs := 0
			opts.Progress = func(p espalier.Progress) {
				if resumed = resumed || p.Resumed && p.Run == name; p.Loss > 0 {
					epochs++
				} else if epochs > 0 && p.Info.Epoch > 0 {
					cancel()
				}
			}
			if m, err = espalier.Train(ctx, sentences(toy(t)), opts); err != nil && !errors.Is(err, context.Canceled) || runs > 20 {
				t.Fatalf("%q: run %d: %v", name, runs, err)
			}
			cancel()
		}
		if !bytes.Equal(modelBytes(t, m), want) || runs < 3 || !resumed {
			t.Errorf("%q: after %d runs the model differs, or none was resumed", name, runs)
		}
	}
}

func TestAWrongCheckpointIsRefused(t *testing.T) {
	opts := espalier.TrainOptions{Epochs: 2, Checkpoints: t.TempDir(), Resume: true}
	train(t, toy(t), opts)
	refuses := func(opts espalier.TrainOptions, data, want string) {
		t.Helper()
		if _, err := espalier.Train(t.Context(), sentences(data), opts); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	reseeded := opts
	reseeded.Seed++
	refuses(reseeded, toy(t), "other data, options")
	refuses(opts, strings.Replace(toy(t), "cat", "cot", 1), "other data, options")
	path := filepath.Join(opts.Checkpoints, "model.state")
	state := []byte(readFile(t, path))
	state[len(state)/2]++
	must(t, os.WriteFile(path, state, 0o600))
	refuses(opts, toy(t), "damaged")
}

func TestFoldsAreScoredOnWhatTheyDidNotLearn(t *testing.T) {
	// The last third contradicts the rest, so only its fold gets everything wrong.
	data := strings.Repeat(pairs([]string{"a"}, nil), 12) + strings.Repeat(rows("1 a 2 dep", "2 x 0 root"), 5) +
		rows("1 a 2 dep", "2 x 0 root") + rows("1 q _ _", "2 x _ _")
	for _, scorer := range []string{"neural", "linear"} {
		last := map[string]float64{}
		m := train(t, data, espalier.TrainOptions{Method: espalier.Method{Scorer: scorer}, Folds: 3, Epochs: 10,
			Progress: func(p espalier.Progress) {
				if las, ok := p.Info.DevScores["LAS"]; ok {
					last[p.Run] = las
				}
			}})
		las := []float64{last["fold 1"], last["fold 2"], last["fold 3"]}
		mean := (las[0] + las[1] + las[2]) / 3
		spread := math.Hypot(math.Hypot(las[0]-mean, las[1]-mean), las[2]-mean) / math.Sqrt2
		info := m.Info()
		if len(last) != 3 || las[2] != 0 || !near(info.DevScores["LAS"], mean, 1e-9) || !near(info.DevSpread["LAS"], spread, 1e-9) ||
			info.HeldOut != 0 || info.Epoch != 10 {
			t.Errorf("%s: the folds scored %v, and the model has %+v", scorer, last, info)
		}
		if arc, _ := m.Temperatures(); arc <= 1 {
			t.Errorf("%s: after so many sure mistakes, the temperature is %v", scorer, arc)
		}
	}
}

func TestOnlyCheckedSentencesAreLearned(t *testing.T) {
	good := "# checked = yes\n" + pairs([]string{"a"}, nil)
	m := train(t, "# checked = no\n"+rows("1 a 2 wrong", "2 b 1 cycle")+good+rows("1 a 0 other"),
		espalier.TrainOptions{CheckedOnly: true, Epochs: 1})
	if !slices.Equal(m.Labels(), []string{"dep", "root"}) || m.Info().Train[0].Sentences != 1 {
		t.Errorf("it learned %v from %+v", m.Labels(), m.Info().Train)
	}
	if _, err := espalier.Train(t.Context(), sentences(toy(t)),
		espalier.TrainOptions{CheckedOnly: true}); !strings.Contains(fmt.Sprint(err), "checked = yes") {
		t.Errorf("got %v", err)
	}
}

func TestEveryKindOfNetworkLearns(t *testing.T) {
	for _, method := range []espalier.Method{
		{Size: "large"}, {Size: "small"}, {Parts: "sibling"}, {Parts: "grandchild"}, {Parts: "sibling",
			Projective: true}, {Parts: "grandchild", Projective: true},
	} {
		m := train(t, toy(t), espalier.TrainOptions{Method: method, Epochs: 20, Dev: sentences(toy(t))})
		if info := m.Info(); info.DevScores["LAS"] < 0.9 || (info.Sizes["networks"] > 1) != (method.Size == "large") {
			t.Errorf("%+v gives %+v", method, info)
		}
		if err := (espalier.ParseOptions{Confidence: true}).Check(m); (err != nil) != (method.Parts != "" && !method.Projective) {
			t.Errorf("%+v: asking for confidence gives %v", method, err)
		}
	}
}

func TestImpossibleOptionsAreRefused(t *testing.T) {
	network, linear := train(t, toy(t), espalier.TrainOptions{Epochs: 1}), espalier.Method{Scorer: "linear"}
	for want, opts := range map[string]espalier.TrainOptions{
		"unknown size":       {Method: espalier.Method{Size: "huge"}},
		"no \"tri-sibling\"": {Method: espalier.Method{Parts: "tri-sibling"}},
		"#P-hard":            {Method: espalier.Method{Parts: "sibling", Learner: "crf"}},
		"only the neural":    {Method: linear, Embeddings: strings.NewReader("")},
		"cannot start from":  {Method: linear, Init: network},
		"the same scorer":    {Method: espalier.Method{Scorer: "generative", Learner: "em"}, Init: network},
		"keeps the size":     {Method: espalier.Method{Size: "small"}, Init: network},
		"number of features": {Method: espalier.Method{Scorer: "linear", Features: 100}},
		"has constraints":    {Method: linear, StrictUD: true},
		"be negative":        {Method: espalier.Method{Features: -1}},
		"nothing to resume":  {Resume: true},
		"2 folds or more":    {Folds: 1},
		"place of dev data":  {Folds: 2, Dev: sentences("")},
	} {
		if err := opts.Check(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAProjectiveStudentOfACrossingTeacher(t *testing.T) {
	data := strings.Repeat(rows("1 a 3 dep", "2 b 0 root", "3 c 2 dep", "4 d 1 dep"), 6)
	teacher := train(t, data, espalier.TrainOptions{Epochs: 20})
	train(t, data, espalier.TrainOptions{Method: espalier.Method{Projective: true}, Teacher: teacher, Epochs: 20,
		Progress: func(p espalier.Progress) {
			if p.Loss < -1e-3 {
				t.Fatalf("a cross-entropy of %v", p.Loss)
			}
		}})
}

func TestDevTextIsKnownHoweverItIsSplit(t *testing.T) {
	dev := rows("1 Extraordinarily 2 dep", "2 unremarkable 0 root") + rows("1 photosynthesising 2 dep", "2 chrysanthemums 0 root")
	opts := espalier.TrainOptions{Epochs: 1, Dev: sentences(dev),
		Unlabelled: unlabelled("So extraordinarily un remarkable photosynthesising chrysanthemums sing")}
	if _, err := espalier.Train(t.Context(), sentences(toy(t)), opts); !strings.Contains(fmt.Sprint(err), "only those of the dev data") {
		t.Errorf("got %v", err)
	}
}

func TestAFewCorrectionsLeaveTheRestAlone(t *testing.T) {
	dev := toy(t) + parse(t, train(t, toy(t), espalier.TrainOptions{Epochs: 1}), babble(10), 0)
	old := train(t, toy(t), espalier.TrainOptions{Epochs: 40, Dev: sentences(dev),
		Method: espalier.Method{Parts: "sibling", Projective: true, Prune: 1e-6}})
	// They have no lemmas, XPOS or FEATS.
	few := strings.Repeat("1\tcats\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tsing\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n", 30)
	m := train(t, few, espalier.TrainOptions{Init: old, Epochs: 40, Method: espalier.Method{Parts: "sibling"}})
	got, _, _ := strings.Cut(parse(t, m, rows("1 cats _ _", "2 sing _ _"), 0), "\n")
	before, _, _ := strings.Cut(parse(t, old, rows("1 cats _ _", "2 sing _ _"), 0), "\n")
	if got != before || !strings.HasPrefix(got, "1\tcats\tcat\tNOUN\tNNS\tNumber=Plur\t2\tnsubj") {
		t.Errorf("got %s, which was %s", got, before)
	}
	arc, _ := m.Temperatures()
	if oldArc, _ := old.Temperatures(); arc != oldArc || arc == 1 || m.Info().HeldOut != 0 || !m.Info().Projective ||
		m.Info().Prune != 1e-6 {
		t.Errorf("the temperature was %v and is %v, in %+v", oldArc, arc, m.Info())
	}
}

func TestStartingAfreshRemovesOldCheckpoints(t *testing.T) {
	opts := espalier.TrainOptions{Epochs: 2, Folds: 2, Checkpoints: filepath.Join(t.TempDir(), "run")}
	train(t, toy(t), opts)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Epochs, opts.Progress = 3, func(p espalier.Progress) {
		if p.Info.Epoch == 2 {
			cancel()
		}
	}
	if _, err := espalier.Train(ctx, sentences(toy(t)), opts); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	opts.Resume, opts.Progress = true, nil
	train(t, toy(t), opts)
}
