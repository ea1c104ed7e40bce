package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.RequestGate;
import java.nio.file.Path;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ZeroCopyHttpOutputMessage;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Notices when a response turns out to be server-sent events, so that a drain can end it between two events. */
class StreamSpottingResponse extends ServerHttpResponseDecorator {

    private final EventStreams streams;
    private final RequestGate.Ticket ticket;

    private StreamSpottingResponse(ServerHttpResponse response, EventStreams streams, RequestGate.Ticket ticket) {
        super(response);
        this.streams = streams;
        this.ticket = ticket;
    }

    static ServerHttpResponse of(ServerHttpResponse response, EventStreams streams, RequestGate.Ticket ticket) {
        return response instanceof ZeroCopyHttpOutputMessage
                ? new WithZeroCopy(response, streams, ticket)
                : new StreamSpottingResponse(response, streams, ticket);
    }

    @Override
    public Mono<Void> writeAndFlushWith(Publisher<? extends Publisher<? extends DataBuffer>> events) {
        if (!EventStreams.isStream(getHeaders().getFirst(HttpHeaders.CONTENT_TYPE))) {
            return super.writeAndFlushWith(events);
        }
        return Mono.defer(() -> {
            Sinks.One<Boolean> ended = Sinks.one();
            Runnable closed = streams.opened(ticket, () -> ended.tryEmitValue(true));
            return super.writeAndFlushWith(Flux.from(events).takeUntilOther(ended.asMono()))
                    .doFinally(signal -> closed.run());
        });
    }

    /** WebFlux sends a file without copying only if the response implements {@code ZeroCopyHttpOutputMessage}. */
    private static final class WithZeroCopy extends StreamSpottingResponse implements ZeroCopyHttpOutputMessage {

        WithZeroCopy(ServerHttpResponse response, EventStreams streams, RequestGate.Ticket ticket) {
            super(response, streams, ticket);
        }

        @Override
        public Mono<Void> writeWith(Path file, long position, long count) {
            return ((ZeroCopyHttpOutputMessage) getDelegate()).writeWith(file, position, count);
        }
    }
}
