package source

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Settings are the key=value pairs after the question mark of an address.
type Settings map[string]string

// Split parts an address from its settings, and refuses any key not listed.
func Split(address string, keys ...string) (string, Settings, error) {
	place, query, _ := strings.Cut(address, "?")
	values, err := url.ParseQuery(query)
	if err != nil {
		return "", nil, fmt.Errorf("cannot read %q as settings; write key=value, joined by &", query)
	}
	settings := Settings{}
	for key, given := range values {
		switch {
		case len(keys) == 0:
			return "", nil, fmt.Errorf("there is no setting %q; this source takes none", key)
		case !slices.Contains(keys, key):
			return "", nil, fmt.Errorf("there is no setting %q; the settings are %s", key, strings.Join(keys, ", "))
		case len(given) > 1:
			return "", nil, fmt.Errorf("%s is given twice; give it once", key)
		}
		settings[key] = given[0]
	}
	return place, settings, nil
}

// Int returns a whole-numbered setting, or fallback if it is not given.
func (s Settings) Int(key string, fallback int) (int, error) {
	text, ok := s[key]
	if !ok {
		return fallback, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%s is %q; give a whole number", key, text)
	}
	return n, nil
}

// HostPort reads "//HOST:PORT", in which the port may be left out.
func HostPort(place string, usualPort int) (string, error) {
	u, err := url.Parse(place)
	if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" {
		return "", fmt.Errorf("%q is no network address; write it as //localhost:%d", place, usualPort)
	}
	if u.Port() == "" {
		return net.JoinHostPort(u.Hostname(), strconv.Itoa(usualPort)), nil
	}
	return u.Host, nil
}

// Patience is how long a device may take to answer, or to send its first sample.
const Patience = 5 * time.Second

// DialTCP connects to a device's server and calls greet, which ctx interrupts.
// The connection is closed if greet fails.
func DialTCP(ctx context.Context, hostPort, remedy string, greet func(net.Conn) (Source, error)) (Source, error) {
	dialer := net.Dialer{Timeout: Patience}
	conn, err := dialer.DialContext(ctx, "tcp", hostPort)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, remedy)
	}
	stop := context.AfterFunc(ctx, func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(Patience))
	s, err := greet(conn)
	if !stop() {
		err = ctx.Err()
	}
	if err != nil {
		if s != nil {
			s.Close()
		}
		conn.Close()
		return nil, err
	}
	_ = conn.SetDeadline(time.Time{})
	return s, nil
}
