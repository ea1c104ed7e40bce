package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The open streams of server-sent events. They have a timeout of their own, and can be ended cleanly at any event. */
public final class EventStreams implements HostedParticipant {

    private final HostedEngine engine;
    private final boolean hasTimeout;
    private final Set<Runnable> open = ConcurrentHashMap.newKeySet();

    public EventStreams(HostedEngine engine, EngineKeys keys) {
        this.engine = engine;
        this.hasTimeout = keys.properties().drain().streamTimeout() != null;
    }

    public static boolean isStream(@Nullable String contentType) {
        String type = "text/event-stream";
        return contentType != null && contentType.regionMatches(true, 0, type, 0, type.length());
    }

    /** With no modules and no setting, streams are left to Boot. */
    public boolean areDrained() {
        return hasTimeout || engine.hasModules();
    }

    /** Counts the request as a stream until the returned callback is run. {@code end} may be run more than once. */
    public Runnable opened(RequestGate.Ticket request, Runnable end) {
        open.add(end);
        if (!request.handOver()) {
            open.remove(end);
        }
        return () -> open.remove(end);
    }

    @Override
    public String work() {
        return "event streams";
    }

    @Override
    public Kind kind() {
        return Kind.STREAMS;
    }

    @Override
    public int inFlight() {
        return open.size();
    }

    @Override
    public void end() {
        open.forEach(Runnable::run);
    }
}
