package session

import (
	"context"
	"errors"
	"image"
	"image/color"

	"paradigm/assets"
	"paradigm/protocol"
	"paradigm/recorder"
	"paradigm/stimuli"
	"paradigm/trigger"
)

// The things that a rig can be made of.
type (
	// Stream is an LSL stream on the network.
	Stream = recorder.Stream
	// Cap is a layout of electrodes, and Position a place on the head.
	Cap      = assets.Cap
	Position = assets.Position
)

// Caps lists the layouts that Rig.Cap may name.
func Caps() []Cap { return assets.Caps() }

// Locate gives the positions of those channels whose labels have one.
func Locate(labels []string) map[string]Position { return assets.Locate(labels) }

// TriggerDevices lists the kinds of trigger box that Rig.Trigger may name.
func TriggerDevices() []string { return trigger.Devices() }

// Display is a monitor.
type Display = stimuli.Display

// Displays lists the monitors that Rig.Display may name. Call it on the main thread.
func Displays() ([]Display, error) { return stimuli.Displays() }

// Found is the equipment within reach.
type Found struct {
	Streams []Stream
	Ports   []string
}

// Find looks for LSL streams and serial ports, which takes a second or two. It
// gives what it found even with an error.
func Find(ctx context.Context) (Found, error) {
	ports, portsErr := trigger.Ports()
	streams, streamsErr := recorder.Discover(ctx)
	return Found{streams, ports}, errors.Join(portsErr, streamsErr)
}

// Render draws a visual as the participant would see it.
func Render(visual protocol.Visual, background color.Color, width, height int) (image.Image, error) {
	return stimuli.Render(visual, background, width, height)
}

// CanDraw reports a text of a protocol that no font on this computer can show.
func CanDraw(p *protocol.Protocol, plan *protocol.Plan) error {
	texts := []string{p.Instructions, p.AfterPractice, p.AtBreak, p.AtEnd, p.InPause, p.GoOn, p.Decoded}
	if p.Feedback {
		for _, class := range p.Classes {
			texts = append(texts, class.Name)
		}
	}
	return stimuli.Check(plan, texts...)
}
