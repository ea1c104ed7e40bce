package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.RequestGate;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.async.CallableProcessingInterceptor;

/** Follows a request into its controller's {@code Callable}, so that a stop called there does not wait for itself. */
record CallableTickets(Supplier<RequestGate> gates) implements CallableProcessingInterceptor {

    @Override
    public <T> void beforeConcurrentHandling(NativeWebRequest request, Callable<T> task) {
        RequestGate.Ticket ticket = gates.get().currentTicket();
        if (ticket != null) {
            request.setAttribute(RequestGate.Ticket.class.getName(), ticket, RequestAttributes.SCOPE_REQUEST);
        }
    }

    @Override
    public <T> void preProcess(NativeWebRequest request, Callable<T> task) {
        gates.get().workFor((RequestGate.Ticket)
                request.getAttribute(RequestGate.Ticket.class.getName(), RequestAttributes.SCOPE_REQUEST));
    }

    @Override
    public <T> void postProcess(NativeWebRequest request, Callable<T> task, @Nullable Object result) {
        gates.get().workFor(null);
    }
}
