package dev.engineruntime.spring.internal.drain.websocket;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.RequestGate;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.web.socket.CloseStatus;
import org.springframework.web.socket.WebSocketHandler;
import org.springframework.web.socket.WebSocketMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.handler.WebSocketHandlerDecorator;

/** The sessions of Spring's WebSocket handlers on a servlet container: plain, STOMP and SockJS. */
public final class ServletWebSockets extends WebSockets {

    private static final Logger log = LoggerFactory.getLogger(ServletWebSockets.class);
    private static final int CLOSING_THREADS = 8;

    private final RequestGate gate;
    private volatile boolean hasHandlers;

    public ServletWebSockets(HostedEngine engine) {
        super(engine);
        this.gate = engine.gate();
    }

    @Override
    public Kind kind() {
        return hasHandlers ? Kind.GENERAL : Kind.REQUESTS;
    }

    WebSocketHandler around(WebSocketHandler handler) {
        hasHandlers = true;
        return new Drained(handler);
    }

    @Override
    protected void forEach(List<Session> some, Consumer<Session> step) throws InterruptedException {
        CustomizableThreadFactory threads = new CustomizableThreadFactory("engine-drain-websocket-");
        threads.setDaemon(true);
        ExecutorService closers = Executors.newFixedThreadPool(CLOSING_THREADS, threads);
        some.forEach(session -> closers.execute(() -> step.accept(session)));
        closers.shutdown();
        closers.awaitTermination(1, TimeUnit.DAYS);
    }

    private final class Drained extends WebSocketHandlerDecorator {

        private final Map<String, Open> open = new ConcurrentHashMap<>();

        Drained(WebSocketHandler handler) {
            super(handler);
        }

        @Override
        public void afterConnectionEstablished(WebSocketSession session) throws Exception {
            Open opened = new Open(session);
            open.put(session.getId(), opened);
            opened.handle(false, () -> {
                opened(opened);
                super.afterConnectionEstablished(session);
            });
        }

        @Override
        public void handleMessage(WebSocketSession session, WebSocketMessage<?> message) throws Exception {
            Open known = open.get(session.getId());
            if (known != null) {
                known.handle(true, () -> super.handleMessage(session, message));
            }
        }

        @Override
        public void afterConnectionClosed(WebSocketSession session, CloseStatus status) throws Exception {
            Open known = open.remove(session.getId());
            if (known == null) {
                super.afterConnectionClosed(session, status);
            } else {
                known.handle(false, () -> {
                    known.markClosed();
                    super.afterConnectionClosed(session, status);
                });
            }
        }

        @Override
        public String toString() {
            return getDelegate().toString();
        }
    }

    private interface Callback {
        void run() throws Exception;
    }

    private final class Open implements Session {

        private final WebSocketSession session;
        private int handlers;
        private boolean leaving;
        private boolean closing;
        private boolean closed;

        Open(WebSocketSession session) {
            this.session = session;
        }

        @Override
        public void leave() {
            synchronized (this) {
                leaving = true;
            }
            moveOn();
        }

        @Override
        public synchronized boolean isLeaving() {
            return leaving;
        }

        @Override
        public void closeNow() {
            synchronized (this) {
                if (closing) {
                    return;
                }
                closing = true;
            }
            try {
                session.close(CloseStatus.SERVICE_RESTARTED);
            } catch (IOException | RuntimeException gone) {
                log.debug("Could not close WebSocket session {}", session.getId(), gone);
            }
            markClosed();
            moveOn();
        }

        synchronized void markClosed() {
            closing = true;
            closed = true;
        }

        /** Runs the callback under a ticket, so that a handler which stops the runtime does not wait for itself. */
        void handle(boolean isMessage, Callback callback) throws Exception {
            synchronized (this) {
                if (isMessage && leaving) {
                    return;
                }
                handlers++;
            }
            AtomicBoolean released = new AtomicBoolean();
            RequestGate.Ticket ticket = () -> {
                if (released.compareAndSet(false, true)) {
                    handlerReturned();
                }
            };
            RequestGate.Ticket outer = gate.workFor(ticket);
            try {
                callback.run();
            } finally {
                gate.workFor(outer);
                ticket.release();
            }
        }

        private void handlerReturned() {
            synchronized (this) {
                handlers--;
            }
            moveOn();
        }

        private void moveOn() {
            boolean closes;
            synchronized (this) {
                closes = handlers == 0 && leaving;
                if (handlers == 0 && closed) {
                    ended(this);
                }
            }
            if (closes) {
                closeNow();
            }
        }
    }
}
