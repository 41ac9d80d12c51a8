// Package compare runs several methods, settings and seeds on one problem, and tabulates them.
// Each run leaves a record of its own, so the runs can be shared among processes and merged afterwards.
package compare

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
)

// maxRuns bounds the product of methods, settings and seeds.
const maxRuns = 100_000

// Plan is every run of a comparison, numbered with the seed varying fastest.
type Plan struct {
	base        *experiment.File
	variants    []variant
	fingerprint string
}

// variant is one row of the table.
type variant struct {
	label string
	doc   *config.Document
}

// NewPlan expands an experiment's compare block, and checks the keys of every combination.
func NewPlan(base *experiment.File) (*Plan, error) {
	variants, err := byMethod(base)
	if err != nil {
		return nil, err
	}
	vary := base.Compare.Vary
	if vary.IsSet() && !vary.IsBlock() {
		return nil, vary.Errorf("expected a map from keys to lists, as in {method.inflation: [1.01, 1.05]}")
	}
	for _, key := range vary.Keys() {
		if variants, err = byValue(variants, key, vary.Key(key)); err != nil {
			return nil, err
		}
	}
	if base.Compare.Seeds > maxRuns/len(variants) {
		return nil, base.At.Key("compare").Errorf("the limit is %d runs", maxRuns)
	}
	for _, v := range variants {
		doc := v.doc.Clone()
		if _, err := experiment.Decode(doc); err != nil {
			return nil, fmt.Errorf("%w (in the variant %s)", err, v.label)
		}
		base.Document.Implied = append(base.Document.Implied, doc.Implied...) // for the fingerprint
	}
	fingerprint, err := base.Fingerprint()
	return &Plan{base, variants, fingerprint}, err
}

func byMethod(base *experiment.File) ([]variant, error) {
	var variants []variant
	for _, method := range base.Compare.Methods.Items() {
		v, path := variant{method.String(), base.Document.Clone()}, "method.name"
		if method.IsBlock() {
			v.label, path = method.Key("name").String(), "method"
			for _, key := range method.Without("name").Keys() {
				v.label += " " + key + "=" + method.Key(key).String()
			}
		}
		if err := v.doc.Replace(path, method); err != nil {
			return nil, err
		}
		variants = append(variants, v)
	}
	if variants == nil {
		variants = []variant{{base.Method.Name, base.Document}}
	}
	return variants, nil
}

func byValue(variants []variant, key string, values config.Node) ([]variant, error) {
	if count := len(variants) * len(values.Items()); count == 0 || count > maxRuns {
		return nil, values.Errorf("expected at least one value, and at most %d runs in all", maxRuns)
	}
	if key == "seed" {
		return nil, values.Errorf("seeds are averaged over; give their number as compare.seeds or --seeds")
	}
	var product []variant
	for _, v := range variants {
		for _, value := range values.Items() {
			next := variant{v.label + " " + strings.TrimPrefix(key, "method.") + "=" + value.String(), v.doc.Clone()}
			if err := next.doc.Replace(key, value); err != nil {
				return nil, err
			}
			product = append(product, next)
		}
	}
	return product, nil
}

// Runs is the number of runs.
func (p *Plan) Runs() int { return len(p.variants) * p.base.Compare.Seeds }

func (p *Plan) describe(run int) (v variant, seed uint64) {
	seeds := p.base.Compare.Seeds
	return p.variants[run/seeds], p.base.Seed + uint64(run%seeds)
}

func (p *Plan) experiment(run int) (*experiment.File, error) {
	v, seed := p.describe(run)
	doc := v.doc.Clone()
	if err := doc.Override("seed", strconv.FormatUint(seed, 10), "--seeds"); err != nil {
		return nil, err
	}
	return experiment.Decode(doc)
}
