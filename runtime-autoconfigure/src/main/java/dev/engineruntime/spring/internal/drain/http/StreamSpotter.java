package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.RequestGate;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.DeferredResultProcessingInterceptor;

/** Notices when one request turns out to be a stream of events. Any other asynchronous response stays a request. */
final class StreamSpotter implements DeferredResultProcessingInterceptor {

    private final EventStreams streams;
    private final RequestGate.Ticket ticket;
    private volatile Runnable closed = () -> {};

    StreamSpotter(EventStreams streams, RequestGate.Ticket ticket) {
        this.streams = streams;
        this.ticket = ticket;
    }

    @Override
    public <T> void preProcess(NativeWebRequest request, DeferredResult<T> result) {
        HttpServletResponse response = request.getNativeResponse(HttpServletResponse.class);
        if (response != null && EventStreams.isStream(response.getContentType())) {
            closed = streams.opened(ticket, () -> complete(result));
        }
    }

    @Override
    public <T> void afterCompletion(NativeWebRequest request, DeferredResult<T> result) {
        closed.run();
    }

    // Ends the stream in the same way as an emitter's complete().
    @SuppressWarnings("NullAway")
    private static void complete(DeferredResult<?> result) {
        result.setResult(null);
    }
}
