package dev.engineruntime.spring.internal.drain.websocket;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The open WebSocket sessions of one web stack. A drain closes them (1012, service restart) and awaits handlers. */
abstract class WebSockets implements HostedParticipant {

    private final HostedEngine engine;
    private final Set<Session> sessions = ConcurrentHashMap.newKeySet();
    private volatile boolean refusing;

    protected WebSockets(HostedEngine engine) {
        this.engine = engine;
    }

    @Override
    public String work() {
        return "WebSocket sessions";
    }

    @Override
    public void refuse() throws InterruptedException {
        refusing = true;
        forEach(List.copyOf(sessions), Session::leave);
    }

    @Override
    public int inFlight() {
        return (int) sessions.stream().filter(Session::isLeaving).count();
    }

    @Override
    public void end() throws InterruptedException {
        forEach(sessions.stream().filter(Session::isLeaving).toList(), Session::closeNow);
    }

    @Override
    public void resume() {
        refusing = false;
    }

    /** Applies the step to each session, in such a way that a client which has stopped reading holds up no other. */
    protected abstract void forEach(List<Session> some, Consumer<Session> step) throws InterruptedException;

    /** Tracks a new session. It is closed again if the drain began to refuse work during its handshake. */
    public final void opened(Session session) {
        sessions.add(session);
        if (refusing && (engine.gate().isRefusing() || engine.view().isClosed())) {
            session.leave();
        }
    }

    public final void ended(Session session) {
        sessions.remove(session);
    }

    /** One client's connection. */
    public interface Session {

        /** Takes no more messages, and closes once those that it has taken are handled. */
        void leave();

        boolean isLeaving();

        void closeNow();
    }
}
