// Package lsl speaks version 1.10 of the Lab Streaming Layer's protocol over IPv4,
// with no library: it finds streams, reads one of samples, and offers one of markers.
// The protocol is defined by the behaviour of liblsl (github.com/sccn/liblsl).
package lsl

import (
	"cmp"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// config is the part of liblsl's own settings that says where streams are.
type config struct {
	// machine keeps everything on this computer's loopback.
	machine                            bool
	session                            string
	multicastPort, basePort, portRange int
	peers                              []string
	groups                             []netip.Addr
	hops                               int
}

var loopback = netip.MustParseAddr("127.0.0.1")

// loadConfig reads the first of the files that liblsl would read.
func loadConfig() config {
	home, _ := os.UserHomeDir()
	const name = "lsl_api.cfg"
	for _, path := range []string{os.Getenv("LSLAPICFG"), name, filepath.Join(home, "lsl_api", name), "/etc/lsl_api/" + name} {
		if text, err := os.ReadFile(path); err == nil {
			return parseConfig(string(text))
		}
	}
	return parseConfig("")
}

func parseConfig(text string) config {
	values, section := map[string]string{}, ""
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		line, _, _ = strings.Cut(line, ";")
		if key, value, ok := strings.Cut(line, "="); ok {
			values[section+"."+strings.TrimSpace(key)] = strings.TrimSpace(value)
		} else if line = strings.TrimSpace(line); strings.HasPrefix(line, "[") {
			section = strings.Trim(line, "[]")
		}
	}
	number := func(key string, usual, most int) int {
		if n, err := strconv.Atoi(values[key]); err == nil && n > 0 && n <= most {
			return n
		}
		return usual
	}
	c := config{
		session:       cmp.Or(values["lab.SessionID"], "default"),
		multicastPort: number("ports.MulticastPort", 16571, 65535),
		basePort:      number("ports.BasePort", 16572, 65535),
		portRange:     number("ports.PortRange", 32, 1024),
		peers:         strings.FieldsFunc(values["lab.KnownPeers"], func(r rune) bool { return strings.ContainsRune("{}, \t", r) }),
		groups:        []netip.Addr{netip.MustParseAddr("224.0.0.1"), netip.MustParseAddr("224.0.0.183")},
		hops:          1,
	}
	switch values["multicast.ResolveScope"] {
	case "machine":
		c.machine, c.groups = true, nil
	case "link":
	default:
		c.groups, c.hops = append(c.groups, netip.MustParseAddr("239.255.172.215")), 24
	}
	return c
}

// local returns the address to listen on.
func (c *config) local(port int) netip.AddrPort {
	if c.machine && len(c.peers) == 0 {
		return netip.AddrPortFrom(loopback, uint16(port))
	}
	return netip.AddrPortFrom(netip.IPv4Unspecified(), uint16(port))
}

// interfaces returns those to use for multicast.
func (c *config) interfaces() []net.Interface {
	if c.machine {
		return nil
	}
	var usable []net.Interface
	all, _ := net.Interfaces()
	for _, i := range all {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagMulticast != 0 {
			usable = append(usable, i)
		}
	}
	return usable
}
