package lsl

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/net/ipv4"
)

const (
	maxClients = 64
	// A client may take this long over a request, or over a write.
	clientPatience = 2 * time.Second
)

// server answers for one stream: queries and time probes over UDP, and requests over TCP.
type server struct {
	info Info
	// feed serves a client that has asked for the samples, from the test samples on.
	feed    func(conn net.Conn, greeting []byte)
	clock   func() float64
	tcp     net.Listener
	udp     []*net.UDPConn
	workers sync.WaitGroup
}

func (s *server) listen(c config) error {
	s.info.Version, s.info.CreatedAt, s.info.UID, s.info.Session = 1.1, s.clock(), strings.ToLower(rand.Text()), c.session
	s.info.Host, _ = os.Hostname()
	tcp, err := firstFree(c, func(at netip.AddrPort) (*net.TCPListener, error) {
		return net.ListenTCP("tcp4", net.TCPAddrFromAddrPort(at))
	})
	if err != nil {
		return err
	}
	service, err := firstFree(c, func(at netip.AddrPort) (*net.UDPConn, error) {
		return net.ListenUDP("udp4", net.UDPAddrFromAddrPort(at))
	})
	if err != nil {
		tcp.Close()
		return err
	}
	s.tcp, s.udp = tcp, []*net.UDPConn{service}
	s.info.DataPort, s.info.ServicePort = uint16(tcp.Addr().(*net.TCPAddr).Port), uint16(service.LocalAddr().(*net.UDPAddr).Port)
	// Without the shared port, the stream is still found by those who ask each port in turn.
	if shared, err := listenShared(c); err == nil {
		s.udp = append(s.udp, shared)
	}
	for _, conn := range s.udp {
		s.workers.Go(func() { s.serveUDP(conn) })
	}
	s.workers.Go(s.serveTCP)
	return nil
}

// firstFree listens on the first free port of LSL's range, or else on any.
func firstFree[L any](c config, listen func(netip.AddrPort) (L, error)) (L, error) {
	for port := c.basePort; port < min(c.basePort+c.portRange, 1<<16); port++ {
		if l, err := listen(c.local(port)); err == nil {
			return l, nil
		}
	}
	return listen(c.local(0))
}

// listenShared opens the port on which all of a computer's streams hear queries.
func listenShared(c config) (*net.UDPConn, error) {
	at := c.local(c.multicastPort)
	if !c.machine {
		// Go opens a multicast address on every interface, for sharing.
		at = netip.AddrPortFrom(c.groups[0], at.Port())
	}
	sharing := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error {
		return raw.Control(func(socket uintptr) { share(syscall.SetsockoptInt, socket) })
	}}
	conn, err := sharing.ListenPacket(context.Background(), "udp4", at.String())
	if err != nil {
		return nil, err
	}
	for _, i := range c.interfaces() {
		for _, group := range c.groups {
			_ = ipv4.NewPacketConn(conn).JoinGroup(&i, &net.UDPAddr{IP: group.AsSlice()})
		}
	}
	return conn.(*net.UDPConn), nil
}

// share is generic because a socket has a different type on Windows.
func share[S ~int | ~uintptr](set func(S, int, int, int) error, socket uintptr) {
	_ = set(S(socket), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1)
}

func (s *server) serveUDP(conn *net.UDPConn) {
	buffer := make([]byte, 2*maxQueryBytes)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if reply, port := s.answer(string(buffer[:n]), from.Port()); err == nil && reply != nil {
			_, _ = conn.WriteToUDPAddrPort(reply, netip.AddrPortFrom(from.Addr(), port))
		}
	}
}

// answer returns the reply to a datagram from a port, if any, and the port to send it to.
func (s *server) answer(request string, from uint16) (reply []byte, to uint16) {
	received := s.clock()
	method, rest, _ := strings.Cut(request, "\n")
	switch strings.TrimSpace(method) {
	case "LSL:shortinfo":
		query, rest, _ := strings.Cut(rest, "\n")
		var id string
		if _, err := fmt.Sscan(rest, &to, &id); err == nil && s.info.matches(strings.TrimSpace(query)) {
			short := s.info
			short.Described = nil
			return append([]byte(id+"\r\n"), short.encode()...), to
		}
	case "LSL:timedata":
		if words := strings.Fields(rest); len(words) == 2 {
			return fmt.Appendf(nil, " %s %s %.9f %.9f", words[0], words[1], received, s.clock()), from
		}
	}
	return nil, 0
}

func (s *server) serveTCP() {
	seats := make(chan struct{}, maxClients)
	for {
		conn, err := s.tcp.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(queryEvery)
			continue
		}
		select {
		case seats <- struct{}{}:
			s.workers.Go(func() {
				s.serveClient(conn)
				conn.Close()
				<-seats
			})
		default:
			conn.Close()
		}
	}
}

func (s *server) serveClient(conn net.Conn) {
	_ = conn.SetDeadline(time.Now().Add(clientPatience))
	reader := bufio.NewReader(conn)
	line, _ := readLine(reader)
	switch method, uid, _ := strings.Cut(line, " "); {
	case method == "LSL:fullinfo":
		_, _ = conn.Write(s.info.encode())
	case method == "LSL:shortinfo":
		if query, err := readLine(reader); err == nil && s.info.matches(query) {
			_, _ = conn.Write(s.info.encode())
		}
	case strings.HasPrefix(method, "LSL:streamfeed/"):
		if _, err := readHeaders(reader); err != nil {
			return
		}
		switch {
		case method != "LSL:streamfeed/110":
			fmt.Fprint(conn, "LSL/110 505 Version not supported\r\n")
		case uid != "" && uid != s.info.UID:
			fmt.Fprint(conn, "LSL/110 404 Not found\r\n")
		default:
			_ = conn.SetDeadline(time.Time{})
			s.feed(conn, fmt.Appendf(nil, "LSL/110 200 OK\r\nUID: %s\r\nByte-Order: 1234\r\nSuppress-Subnormals: 0\r\nData-Protocol-Version: 110\r\n\r\n", s.info.UID))
		}
	}
}

// close stops listening, and waits for the feeds to end.
func (s *server) close() {
	s.tcp.Close()
	for _, conn := range s.udp {
		conn.Close()
	}
	s.workers.Wait()
}
