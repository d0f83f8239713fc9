package lsl

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"golang.org/x/net/ipv4"
)

const (
	queryEvery = 250 * time.Millisecond
	maxStreams = 1024
)

// Resolve lists the streams that answer within a time, by name.
func Resolve(ctx context.Context, wait time.Duration) ([]Info, error) {
	return resolve(ctx, loadConfig(), wait, func(*Info) bool { return true }, wait)
}

// resolve lists the wanted streams. Once it has one, it waits only grace for others.
// It asks for every stream and picks among them, so that no name is put in a query.
func resolve(ctx context.Context, c config, wait time.Duration, wanted func(*Info) bool, grace time.Duration) ([]Info, error) {
	conn, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(c.local(0)))
	if err != nil {
		return nil, fmt.Errorf("cannot look for LSL streams: %w", err)
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	id := strconv.Itoa(int(rand.Int32()))
	query := fmt.Appendf(nil, "LSL:shortinfo\r\nsession_id='%s'\r\n%d %s\r\n", c.session, conn.LocalAddr().(*net.UDPAddr).Port, id)
	hosts := []netip.Addr{loopback}
	for _, peer := range c.peers {
		addresses, _ := net.DefaultResolver.LookupNetIP(ctx, "ip4", peer)
		hosts = append(hosts, addresses...)
	}

	var found []Info
	buffer := make([]byte, 1<<16)
	var nextQuery time.Time
	for end := time.Now().Add(wait); time.Now().Before(end) && ctx.Err() == nil; {
		if !time.Now().Before(nextQuery) {
			c.ask(conn, query, hosts)
			nextQuery = time.Now().Add(queryEvery)
		}
		_ = conn.SetReadDeadline(time.Now().Add(min(time.Until(nextQuery), time.Until(end))))
		// An error is the deadline, or on Windows a port that refused the query.
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if err != nil {
			continue
		}
		description, ours := bytes.CutPrefix(buffer[:n], []byte(id+"\r\n"))
		info, err := parseInfo(description)
		if !ours || err != nil || !wanted(&info) || len(found) == maxStreams ||
			slices.ContainsFunc(found, func(known Info) bool { return known.UID == info.UID }) {
			continue
		}
		info.from = from.Addr().Unmap()
		if found = append(found, info); time.Until(end) > grace {
			end = time.Now().Add(grace)
		}
	}
	slices.SortFunc(found, func(a, b Info) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Host, b.Host)) })
	return found, ctx.Err()
}

// ask sends a query every way there is. Some ways always fail, so errors are ignored.
func (c *config) ask(conn *net.UDPConn, query []byte, hosts []netip.Addr) {
	send := func(to netip.Addr, port int) {
		_, _ = conn.WriteToUDPAddrPort(query, netip.AddrPortFrom(to.Unmap(), uint16(port)))
	}
	for _, host := range hosts {
		send(host, c.multicastPort)
		for port := c.basePort; port < min(c.basePort+c.portRange, 1<<16); port++ {
			send(host, port)
		}
	}
	if c.machine {
		return
	}
	send(netip.AddrFrom4([4]byte{255, 255, 255, 255}), c.multicastPort)
	multicast := ipv4.NewPacketConn(conn)
	_ = multicast.SetMulticastTTL(c.hops)
	for _, i := range c.interfaces() {
		if multicast.SetMulticastInterface(&i) != nil {
			continue
		}
		for _, group := range c.groups {
			send(group, c.multicastPort)
		}
	}
}
