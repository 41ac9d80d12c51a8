package plan

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/reckon-da/reckon/graph/internal/ir"
)

// Variable is the environment variable that names a file, to which every plan is appended as text.
const Variable = "RECKON_PLAN"

func (p *Plan) dump(inputs, outputs []*ir.Node) error {
	path := os.Getenv(Variable)
	if path == "" {
		return nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err == nil {
		_, err = file.WriteString(p.text(inputs, outputs)) // at once, since plans are made concurrently
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return fmt.Errorf("%s must name a file that can be written, or be unset: %w", Variable, err)
	}
	return nil
}

func (p *Plan) text(inputs, outputs []*ir.Node) string {
	var b strings.Builder
	fmt.Fprintf(&b, "plan: steps %d, work %d, scratch %d, constants %d\n", len(p.Steps), p.Work(), p.Scratch, p.ConstantSize)
	for slot, n := range slices.Concat(inputs, outputs) {
		fmt.Fprintf(&b, "  %s: %v\n", p.slotName(slot), n)
	}
	for i, s := range p.Steps {
		fmt.Fprintf(&b, "step %d: ", i)
		if s.Node != nil {
			fmt.Fprintf(&b, "%v\n  %s = %s\n", s.Node, p.ranges(s.writes), p.call(s))
			continue
		}
		fmt.Fprintf(&b, "reads %s; writes %s\n", p.ranges(s.reads), p.ranges(s.writes))
		for _, l := range s.Loops {
			fmt.Fprintf(&b, "  loop %v\n", l.Extents)
			for at, in := range l.Code {
				fmt.Fprintf(&b, "    %s\n", p.instruction(at, in))
			}
		}
	}
	return b.String() + "\n"
}

func (p *Plan) call(s *Step) string {
	operands := make([]string, len(s.In))
	for i, a := range s.In {
		if operands[i] = "prepared"; a.Buffer != nil {
			operands[i] = fmt.Sprintf("%s[%d:] by %v", p.slotName(a.Buffer.Slot), a.First(), a.Strides)
		}
	}
	return fmt.Sprintf("%v(%s)", s.Node.Op, strings.Join(operands, ", "))
}

func (p *Plan) instruction(at int, in Instr) string {
	args := make([]string, len(in.Args))
	for i, a := range in.Args {
		args[i] = fmt.Sprint("v", a)
	}
	text := ""
	switch in.Kind {
	case Load:
		text = fmt.Sprintf("v%d = %s", at, p.element(in.Access))
	case Number:
		text = fmt.Sprintf("v%d = %v", at, in.Value)
	case Compute:
		text = fmt.Sprintf("v%d = %v(%s)", at, in.Op, strings.Join(args, ", "))
	case Store:
		text = fmt.Sprintf("%s = %s", p.element(in.Access), args[0])
	case Accumulate:
		text = fmt.Sprintf("%[1]s = %v(%[1]s, %[3]s)", p.element(in.Access), in.Op, args[0])
	}
	if in.Unfused {
		text += "  (compared)"
	}
	return text
}

// element writes an access as its position in its slot, such as in0[2 + 40*i0 + i1].
func (p *Plan) element(a Access) string {
	var terms []string
	for axis, stride := range a.Strides {
		if stride == 1 {
			terms = append(terms, fmt.Sprint("i", axis))
		} else if stride != 0 {
			terms = append(terms, fmt.Sprint(stride, "*i", axis))
		}
	}
	if a.First() != 0 || len(terms) == 0 {
		terms = append([]string{fmt.Sprint(a.First())}, terms...)
	}
	return fmt.Sprintf("%s[%s]", p.slotName(a.Buffer.Slot), strings.Join(terms, " + "))
}

func (p *Plan) ranges(buffers []*Buffer) string {
	if len(buffers) == 0 {
		return "nothing"
	}
	list := make([]string, len(buffers))
	for i, b := range buffers {
		list[i] = fmt.Sprintf("%s[%d:%d]", p.slotName(b.Slot), b.Start, b.Start+b.Size)
	}
	return strings.Join(list, ", ")
}

func (p *Plan) slotName(slot int) string {
	switch {
	case slot < len(p.Inputs):
		return fmt.Sprint("in", slot)
	case slot < p.ScratchSlot():
		return fmt.Sprint("out", slot-len(p.Inputs))
	case slot == p.ScratchSlot():
		return "scratch"
	}
	return "constants"
}
