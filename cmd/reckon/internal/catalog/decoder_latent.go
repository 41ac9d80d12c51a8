package catalog

import (
	"errors"
	"fmt"
	"strings"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
	"github.com/reckon-da/reckon/emulators"
	"github.com/reckon-da/reckon/fields"
	"github.com/reckon-da/reckon/latent"
)

type latentKeys struct {
	File  config.Path `yaml:"file" check:"required" doc:"the weights, from reckon train"`
	Prior bool        `yaml:"prior" doc:"whether the latent vector has the prior N(0, I), which takes the place of the background"`
}

func init() {
	for name, doc := range map[string]string{
		"vae": "the decoder of a trained variational autoencoder",
		"eof": "a basis of empirical orthogonal functions",
	} {
		registry.Decoder(name, doc, latentKeys{Prior: true}, func(k latentKeys, env registry.Env, p *assimilation.Problem) error {
			if p.Background != nil {
				return errors.New("a decoder's prior takes the place of the background; remove the background block")
			}
			model, err := fromWeights(k.File, func(w *emulators.Weights) (*latent.Space, error) {
				switch {
				case w.Architecture != name:
					return nil, fmt.Errorf("the weights are of architecture %q, but the decoder's name is %s", w.Architecture, name)
				case !w.Layout.Equal(env.Layout):
					return nil, fmt.Errorf("the weights were trained on %s, but the model has %s; train on this model's states",
						latentShapes(w.Layout), latentShapes(env.Layout))
				}
				return latent.New(w)
			})
			if err != nil {
				return err
			}
			if p.Decoder, p.BackgroundOnGuess = model, false; k.Prior {
				p.Background = latent.Prior()
			}
			return nil
		})
	}
}

func latentShapes(l *fields.Layout) string {
	var shapes []string
	for _, f := range l.Fields() {
		shapes = append(shapes, fmt.Sprint(f.Name, f.Shape()))
	}
	return strings.Join(shapes, ", ")
}
