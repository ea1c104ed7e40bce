package dev.engineruntime.spring.internal.drain.http2;

import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.RequestGate;

/**
 * Tells HTTP/2 clients to take new requests elsewhere, and lets those under way finish. A connection that is opened
 * later gets its GOAWAY with its first request: any sooner, and its client could only connect again and again.
 */
abstract class GoAway implements HostedParticipant {

    private final RequestGate gate;

    GoAway(RequestGate gate) {
        this.gate = gate;
    }

    @Override
    public String work() {
        return "HTTP/2 connections";
    }

    @Override
    public Kind kind() {
        return Kind.NOTICE;
    }

    final boolean isDraining() {
        return gate.isClosing();
    }
}
