package variational

import "github.com/reckon-da/reckon/graph"

// A program is a graph function that is traced and compiled when first run.
type program struct {
	trace    func() (inputs, outputs []graph.Value)
	options  graph.Options
	compiled *graph.Program
	in, out  [][]float64
}

func (p *program) compile() (err error) {
	if p.compiled != nil {
		return nil
	}
	inputs, outputs := p.trace()
	p.in, p.out = make([][]float64, len(inputs)), make([][]float64, len(outputs))
	p.compiled, err = graph.Compile(inputs, outputs, p.options)
	return err
}

// run takes the inputs and then the outputs, and ignores any beyond those.
func (p *program) run(arguments ...[]float64) error {
	if err := p.compile(); err != nil {
		return err
	}
	copy(p.out, arguments[copy(p.in, arguments):])
	return p.compiled.Run(p.in, p.out)
}

func (p *program) bytes() int64 {
	if p.compiled == nil {
		return 0
	}
	return p.compiled.Bytes()
}

func values(v ...graph.Value) []graph.Value { return v }

// row returns row k of a matrix with rows of the given length.
func row(data []float64, k, length int) []float64 { return data[k*length:][:length:length] }
