package dataset

import (
	"fmt"
	"slices"
)

// remarks are the doubts about an input that do not stop it from being read.
type remarks struct {
	path  string            // of the file being read
	units map[string]string // Options.Units

	made        []remark
	conversions map[conversionKey]*conversion
	watched     []*conversion // in the order they were made
}

type remark struct{ path, text string }

func (r *remarks) warn(format string, a ...any) {
	r.made = appendRemark(r.made, r.path, fmt.Sprintf(format, a...))
}

// appendRemark keeps the first file of which each thing is said, and only so many things.
func appendRemark(list []remark, path, text string) []remark {
	const most = 20
	if text == "" || len(list) >= most || slices.ContainsFunc(list, func(old remark) bool { return old.text == text }) {
		return list
	}
	return append(list, remark{path, text})
}

// warnings adds what the values have shown so far.
func (r *remarks) warnings() (texts []string) {
	all := slices.Clone(r.made)
	for _, c := range r.watched {
		all = appendRemark(all, c.path, c.seen.warning(c.name))
		if c.looksMislabelled() {
			all = appendRemark(all, c.path, fmt.Sprintf("%q was converted from %q to %q, but its values do not look like temperatures in %[2]q; %[4]s",
				c.name, c.from, c.to, c.unitsAdvice("if they are differences, or need no conversion")))
		}
	}
	for _, one := range all {
		texts = append(texts, one.path+": "+one.text)
	}
	return texts
}
