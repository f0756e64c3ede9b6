package main

import (
	"fmt"
	"strings"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/internal/generative"
)

// A trainDisplay words training's progress.
type trainDisplay struct {
	meter *meter
	words int // in one epoch, near enough
	stage string
}

func (d *trainDisplay) show(p espalier.Progress) {
	info := &p.Info
	if d.meter == nil {
		d.start(info)
		return
	}
	doing, words := "learning the "+p.Stage, 0
	if p.Stage == "" {
		doing = fmt.Sprintf("epoch %*d/%d", len(fmt.Sprint(info.Epochs)), info.Epoch, info.Epochs)
		words = int(p.Done * float64(info.Epochs) * float64(d.words))
	}
	// Each stage has its own pace.
	if p.Stage != d.stage {
		d.stage = p.Stage
		d.meter.restart()
	}
	if info.DevScores == nil {
		if d.meter.due() {
			d.meter.update(doing, words, p.Done)
		}
		return
	}
	fit := fmt.Sprintf("loss %.2f", p.Loss)
	if info.Scorer == generative.Name {
		fit = fmt.Sprintf("log-likelihood %.6f a word", -p.Loss)
	}
	line, mark := strings.TrimSpace(doing+"  "+fit+"  "+devScores(info.DevScores, "UPOS", "UAS", "LAS", perplexity)), "  "
	if p.Best && info.Learner != generative.EM {
		mark = " *"
	}
	if line += mark; !d.meter.live && p.Done < 1 {
		line += "  " + d.meter.left(p.Done)
	}
	d.meter.println(strings.TrimSpace(line))
}

func (d *trainDisplay) start(info *espalier.Info) {
	var sentences int
	sentences, d.words = total(info.Train)
	d.meter, d.stage = newMeter(), "splitter"
	d.meter.println(fmt.Sprintf("Training on %s (%s) with %s.", count(sentences, "sentence"), count(d.words, "word"), count(info.Threads, "thread")))
	if info.Learner == generative.EM {
		d.meter.println("EM learns from no HEAD or DEPREL, and keeps its last epoch.")
		return
	}
	for _, set := range info.Train {
		if set.Headless > 0 {
			d.meter.println(fmt.Sprintf("In %s, HEAD is _ for %s: any head that fits the rest counts as right.",
				printable(set.Name), count(set.Headless, "word")))
		}
	}
	d.meter.println("Scoring each epoch on " + devSource(info) + ".")
}
