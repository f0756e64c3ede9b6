//go:build !nolanguages

package main

import (
	"github.com/espalier-nlp/espalier/internal/pipeline"
	"github.com/espalier-nlp/espalier/languages/chinese"
	"github.com/espalier-nlp/espalier/languages/dutch"
	"github.com/espalier-nlp/espalier/languages/french"
	"github.com/espalier-nlp/espalier/languages/german"
	"github.com/espalier-nlp/espalier/languages/japanese"
	"github.com/espalier-nlp/espalier/languages/portuguese"
	"github.com/espalier-nlp/espalier/languages/russian"
	"github.com/espalier-nlp/espalier/languages/spanish"
	"github.com/espalier-nlp/espalier/languages/swedish"
)

// languageModels has a row for each package under languages/. The build tag nolanguages leaves them out.
var languageModels = pipeline.Resolver{
	{Name: "german", Language: "de", Aliases: []string{"de", "deu", "ger"}, Bytes: german.Bytes,
		LAS: 81.6, Data: "UD 2.16 de_gsd", Licence: shareAlike},
	{Name: "spanish", Language: "es", Aliases: []string{"es", "spa"}, Bytes: spanish.Bytes,
		LAS: 86.5, Data: "UD 2.16 es_gsd", Licence: shareAlike},
	{Name: "french", Language: "fr", Aliases: []string{"fr", "fra", "fre"}, Bytes: french.Bytes,
		LAS: 87.1, Data: "UD 2.16 fr_gsd", Licence: shareAlike},
	{Name: "japanese", Language: "ja", Aliases: []string{"ja", "jpn"}, Bytes: japanese.Bytes,
		LAS: 85.7, Data: "UD 2.16 ja_gsd", Licence: shareAlike},
	{Name: "dutch", Language: "nl", Aliases: []string{"nl", "nld", "dut"}, Bytes: dutch.Bytes,
		LAS: 84.9, Data: "UD 2.16 nl_alpino, nl_lassysmall", Licence: shareAlike},
	{Name: "portuguese", Language: "pt", Aliases: []string{"pt", "por"}, Bytes: portuguese.Bytes,
		LAS: 86.8, Data: "UD 2.16 pt_bosque", Licence: shareAlike},
	{Name: "russian", Language: "ru", Aliases: []string{"ru", "rus"}, Bytes: russian.Bytes,
		LAS: 83.7, Data: "UD 2.16 ru_gsd, ru_taiga", Licence: shareAlike},
	{Name: "swedish", Language: "sv", Aliases: []string{"sv", "swe"}, Bytes: swedish.Bytes,
		LAS: 85.3, Data: "UD 2.16 sv_talbanken", Licence: shareAlike},
	{Name: "chinese", Language: "zh", Aliases: []string{"zh", "zho", "chi"}, Bytes: chinese.Bytes,
		LAS: 68.7, Data: "UD 2.16 zh_gsdsimp", Licence: shareAlike},
}
