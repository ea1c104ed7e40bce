package dev.engineruntime.spring.internal.drain.websocket;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.core.io.buffer.DataBufferFactory;
import org.springframework.web.reactive.socket.CloseStatus;
import org.springframework.web.reactive.socket.HandshakeInfo;
import org.springframework.web.reactive.socket.WebSocketMessage;
import org.springframework.web.reactive.socket.WebSocketSession;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * A WebFlux session that a drain can close. Its inbound messages complete, so that the handler finishes those it has.
 * The close is sent when the handler ends, or after a second. Even then, work on a message is not cancelled.
 */
final class DrainedSession implements WebSocketSession, WebSockets.Session {

    private static final Duration TIME_TO_REPLY = Duration.ofSeconds(1);

    private final WebSocketSession session;
    private final Sinks.One<Boolean> left = Sinks.one();
    private final Sinks.One<Boolean> closed = Sinks.one();
    private final Sinks.One<Boolean> abandoned = Sinks.one();
    private final Mono<Void> closeOnce;
    private volatile boolean receives;
    private volatile boolean leaving;
    private volatile boolean closing;

    DrainedSession(WebSocketSession session) {
        this.session = session;
        this.closeOnce = Mono.defer(() -> {
                    closing = true;
                    return session.close(CloseStatus.SERVICE_RESTARTED);
                })
                .onErrorComplete()
                .doOnTerminate(() -> closed.tryEmitValue(true))
                .cache();
    }

    /** Runs the handler, and {@code ended} when it has finished, even if the connection has closed by then. */
    Mono<Void> run(Mono<Void> handler, Runnable ended) {
        Mono<Void> whole = handler.takeUntilOther(abandoned.asMono())
                .onErrorComplete(failure -> closing)
                .then(Mono.defer(() -> leaving ? closeOnce : Mono.empty()))
                .doFinally(signal -> ended.run());
        return Uncancelled.when(() -> closing, whole.flux(), nothing -> {}).then();
    }

    /** Returns the server's own session. Replies cannot be followed on it, so the close allows time for one. */
    WebSocketSession unwrapped() {
        receives = true;
        return session;
    }

    @Override
    public void leave() {
        leaving = true;
        left.tryEmitValue(true);
        (receives ? Mono.delay(TIME_TO_REPLY).then(closeOnce) : closeOnce).subscribe();
    }

    @Override
    public boolean isLeaving() {
        return leaving;
    }

    @Override
    public void closeNow() {
        closeOnce.doOnTerminate(() -> abandoned.tryEmitValue(true)).subscribe();
    }

    // In a drain, the server's inbound flux is not cancelled: that would close the connection with another code.
    @Override
    public Flux<WebSocketMessage> receive() {
        return Flux.deferContextual(context -> {
            receives = true;
            context.<AtomicBoolean>getOrEmpty(this).ifPresent(replies -> replies.set(true));
            return Uncancelled.when(() -> leaving, session.receive(), message -> {})
                    .takeUntilOther(left.asMono());
        });
    }

    /** A flux built on {@code receive()} may finish after a drain's close. Any other is completed by that close. */
    @Override
    public Mono<Void> send(Publisher<WebSocketMessage> messages) {
        return Mono.defer(() -> {
            AtomicBoolean replies = new AtomicBoolean();
            Sinks.Empty<Void> over = Sinks.empty();
            Flux<WebSocketMessage> source = Flux.from(messages)
                    .contextWrite(context -> context.put(this, replies))
                    .takeUntilOther(closed.asMono().flatMap(now -> replies.get() ? abandoned.asMono() : Mono.just(now)))
                    .doFinally(signal -> over.tryEmitEmpty());
            return session.send(Uncancelled.when(() -> closing, source, WebSocketMessage::release))
                    .onErrorComplete(failure -> closing)
                    .then(Mono.defer(() -> closing && replies.get() ? over.asMono() : Mono.empty()));
        });
    }

    @Override
    public Mono<Void> close(CloseStatus status) {
        return leaving ? closeOnce : session.close(status);
    }

    @Override
    public String getId() {
        return session.getId();
    }

    @Override
    public HandshakeInfo getHandshakeInfo() {
        return session.getHandshakeInfo();
    }

    @Override
    public DataBufferFactory bufferFactory() {
        return session.bufferFactory();
    }

    @Override
    public Map<String, Object> getAttributes() {
        return session.getAttributes();
    }

    @Override
    public boolean isOpen() {
        return session.isOpen();
    }

    @Override
    public Mono<CloseStatus> closeStatus() {
        return session.closeStatus();
    }

    @Override
    public WebSocketMessage textMessage(String payload) {
        return session.textMessage(payload);
    }

    @Override
    public WebSocketMessage binaryMessage(Function<DataBufferFactory, DataBuffer> payload) {
        return session.binaryMessage(payload);
    }

    @Override
    public WebSocketMessage pingMessage(Function<DataBufferFactory, DataBuffer> payload) {
        return session.pingMessage(payload);
    }

    @Override
    public WebSocketMessage pongMessage(Function<DataBufferFactory, DataBuffer> payload) {
        return session.pongMessage(payload);
    }

    @Override
    public String toString() {
        return session.toString();
    }
}
