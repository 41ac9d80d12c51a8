package emit

import (
	"fmt"
	"slices"
	"strings"
)

// narrowLimit is the largest array or loop for 32-bit indices. It leaves room for a stride past the end.
const narrowLimit = 1 << 30

// kernel collects the text and the arguments of one launch. Its index type is ix.
type kernel struct {
	*emitter
	body    strings.Builder
	depth   int
	arrays  []array
	written map[int]bool
	largest int
}

func (e *emitter) kernel() *kernel { return &kernel{emitter: e, depth: 1, written: map[int]bool{}} }

// line writes lines of code, and indents them by their braces.
func (k *kernel) line(format string, args ...any) {
	for text := range strings.Lines(fmt.Sprintf(format, args...)) {
		text = strings.TrimSpace(text)
		if strings.HasPrefix(text, "}") {
			k.depth--
		}
		k.body.WriteString(strings.Repeat("  ", k.depth) + text + "\n")
		if strings.HasSuffix(text, "{") {
			k.depth++
		}
	}
}

func (k *kernel) parameter(a array) int {
	if i := slices.Index(k.arrays, a); i >= 0 {
		return i
	}
	k.arrays, k.largest = append(k.arrays, a), max(k.largest, a.length)
	return len(k.arrays) - 1
}

// reads returns the name of an array. Arrays that are only read may overlap.
func (k *kernel) reads(a array) string { return fmt.Sprint("p", k.parameter(a)) }

// writes returns the name of an array that no other of the kernel overlaps.
func (k *kernel) writes(a array) string {
	k.written[k.parameter(a)] = true
	return k.reads(a)
}

// variable passes a number at launch, so that launches with different ones can share the kernel.
func (k *kernel) variable(value int) string {
	return k.reads(array{Arg: Arg{NoSlot, value}, element: "long long"})
}

// counts notes that an index runs up to n, and returns n.
func (k *kernel) counts(n int) int {
	k.largest = max(k.largest, n)
	return n
}

// each opens a loop of e over n elements, in which neighbouring threads take neighbouring elements.
// It uses the blocks from first on, and returns their number.
func (k *kernel) each(n, first int) int {
	blocks := Blocks(k.counts(n))
	k.line("for (ix e = (ix)(blockIdx.x - %d) * %d + (ix)threadIdx.x; e < %d; e += %d) {", first, Threads, n, blocks*Threads)
	return blocks
}

// eachBlock is like each for n items that take a whole block.
func (k *kernel) eachBlock(n, first int) int {
	blocks := min(k.counts(n), maxBlocks)
	k.line("for (ix item = blockIdx.x - %d; item < %d; item += %d) {", first, n, blocks)
	return blocks
}

// dispatch gives each of several parts its own blocks, so that no warp diverges, and returns their total.
func (k *kernel) dispatch(blocks []int, part func(i, first int)) int {
	starts := make([]int, len(blocks)+1)
	for i, n := range blocks {
		starts[i+1] = starts[i] + n
	}
	var search func(lo, hi int)
	search = func(lo, hi int) {
		if hi-lo == 1 {
			part(lo, starts[lo])
			return
		}
		middle := (lo + hi) / 2
		k.line("if (blockIdx.x < %d) {", starts[middle])
		search(lo, middle)
		k.line("} else {")
		search(middle, hi)
		k.line("}")
	}
	search(0, len(blocks))
	return starts[len(blocks)]
}

// coordinates declares c0, c1 and so on for some axes of a box, from their row-major number.
func (k *kernel) coordinates(number string, extents, axes []int) {
	below := 1
	for i, d := range slices.Backward(axes) {
		text := number
		if below > 1 {
			text += fmt.Sprint(" / ", below)
		}
		if i > 0 {
			text += fmt.Sprint(" % ", extents[d])
		}
		k.line("const ix c%d = %s;", d, text)
		below *= extents[d]
	}
}

// position returns the index of the element at the coordinates.
func position(offset int, strides []int) string {
	var terms []string
	for d, stride := range strides {
		if stride == 1 {
			terms = append(terms, fmt.Sprint("c", d))
		} else if stride != 0 {
			terms = append(terms, fmt.Sprintf("c%d * %d", d, stride))
		}
	}
	if offset != 0 || terms == nil {
		terms = append(terms, fmt.Sprint(offset))
	}
	return strings.Join(terms, " + ")
}

// launch ends the kernel.
func (k *kernel) launch(blocks int) {
	l := Launch{Blocks: blocks}
	var parameters []string
	locals := "  typedef int ix;\n"
	if k.largest > narrowLimit {
		locals = "  typedef long long ix;\n"
	}
	for i, a := range k.arrays {
		kind := "const " + a.element + " *"
		if k.written[i] {
			kind = a.element + " *"
		}
		switch {
		case a.Slot == NoSlot:
			parameters, l.Args = append(parameters, fmt.Sprintf("%s p%d", a.element, i)), append(l.Args, a.Arg)
		case len(k.arrays) <= maxParameters:
			parameters, l.Args = append(parameters, fmt.Sprintf("%s__restrict__ p%d", kind, i)), append(l.Args, a.Arg)
		default:
			locals += fmt.Sprintf("  %s__restrict__ p%d = (%[1]s)(slots[%[3]d] + %d);\n", kind, i, a.Slot, a.Offset)
		}
	}
	if len(k.arrays) > maxParameters {
		parameters, l.Args, k.NeedsTable = append(parameters, "char *const *slots"), append(l.Args, Arg{Slot: k.Table}), true
	}
	text := "(" + strings.Join(parameters, ", ") + ") {\n" + locals + k.body.String() + "}\n"
	number, ok := k.kernels[text]
	if !ok {
		number = len(k.kernels)
		k.kernels[text] = number
		fmt.Fprintf(&k.source, "\nextern \"C\" __global__ __launch_bounds__(%d) void %s%s", Threads, KernelName(number), text)
	}
	l.Kernel = number
	k.Launches = append(k.Launches, l)
}
