//go:build generate

package main

import (
	"fmt"
	"strings"
)

// source is Go code under construction.
type source struct {
	strings.Builder
	values value
}

func (s *source) let(format string, a ...any) value {
	s.values++
	fmt.Fprintf(s, "v%d := %s\n", s.values, fmt.Sprintf(format, a...))
	return s.values
}

func (s *source) axpy(a value, k float64, b value) value {
	switch k {
	case 1:
		return s.let("v%d + v%d", a, b)
	case -1:
		return s.let("v%d - v%d", a, b)
	}
	return s.let("v%d + %v*v%d", a, k, b)
}

func (s *source) butterfly(radix int, twiddled bool) {
	s.values = 0
	butterfly{s}.dft(radix, func(j int) number {
		re, im := s.let("*at[T](srcRe, src+%d*srcLeg)", j), s.let("*at[T](srcIm, src+%d*srcLeg)", j)
		if !twiddled || j == 0 {
			return plain(re, im)
		}
		return plain(s.let("v%d*w[%d] - v%d*w[%d]", re, 2*j-2, im, 2*j-1), s.let("v%d*w[%d] + v%d*w[%d]", re, 2*j-1, im, 2*j-2))
	}, func(k int, z number) {
		fmt.Fprintf(s, "*at[T](dstRe, dst+%d*dstLeg), *at[T](dstIm, dst+%[1]d*dstLeg) = v%d, v%d\n", k, z.re.v, z.im.v)
	})
}

func portableButterflies() string {
	var s source
	first := passTable(radices, func(r int) string {
		fmt.Fprintf(&s, "func first%d[T Float](%s) {\nsrcLeg, dstLeg := count*srcRow, dstRow\n", r, passParameters)
		fmt.Fprintf(&s, "for b, row := range unsafe.Slice((*int32)(table), count) {\nsrc, dst := int(row)*srcRow, b*%d*dstRow\n", r)
		s.butterfly(r, false)
		s.WriteString("}\n}\n\n")
		return fmt.Sprintf("first%d[T]", r)
	})
	later := passTable(radices[1:], func(r int) string {
		fmt.Fprintf(&s, "func later%d[T Float](%s) {\nsrcLeg, dstLeg := count*srcRow, count*dstRow\n", r, passParameters)
		fmt.Fprintf(&s, "twiddles := unsafe.Slice((*[%d]T)(table), count)\nfor g := range groups {\nfor b := range twiddles {\n", 2*r-2)
		fmt.Fprintf(&s, "w, src, dst := &twiddles[b], g*%d*srcLeg+b*srcRow, g*%[1]d*dstLeg+b*dstRow\n", r)
		s.butterfly(r, true)
		s.WriteString("}\n}\n}\n\n")
		return fmt.Sprintf("later%d[T]", r)
	})
	return fmt.Sprintf("func butterflies[T Float]() (first, later [MaxRadix + 1]Pass) {\nreturn %s, %s\n}\n\n%s", first, later, &s)
}
