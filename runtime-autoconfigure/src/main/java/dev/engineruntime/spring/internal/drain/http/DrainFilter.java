package dev.engineruntime.spring.internal.drain.http;

import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.servlet.Requests;
import dev.engineruntime.spring.internal.web.HttpAnswers;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.web.context.request.async.WebAsyncManager;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Counts the application's requests, refuses them while the modules are down, and ends kept-alive connections. */
final class DrainFilter implements Filter {

    private final Supplier<RequestGate> gates;
    private final Supplier<EventStreams> streams;
    private final ServerRoutes routes;
    private final CallableTickets callables;

    DrainFilter(Supplier<RequestGate> gates, Supplier<EventStreams> streams, ServerRoutes routes) {
        this.gates = gates;
        this.streams = streams;
        this.routes = routes;
        this.callables = new CallableTickets(gates);
    }

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        HttpServletResponse response = (HttpServletResponse) servletResponse;
        RequestGate gate = gates.get();
        // HTTP/2 forbids the Connection header.
        if (gate.isClosing() && request.getProtocol().startsWith("HTTP/1")) {
            response.setHeader(HttpHeaders.CONNECTION, "close");
        }
        if (routes.table().isManagement(Requests.methodOf(request), Requests.pathOf(request))
                || isGrpcHealth(request)) {
            chain.doFilter(request, response);
            return;
        }
        RequestGate.Ticket ticket = gate.enter();
        if (ticket == null) {
            response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
            response.setHeader(HttpHeaders.RETRY_AFTER, HttpAnswers.RETRY_AFTER_SECONDS);
            response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
            response.getOutputStream().print(HttpAnswers.UNAVAILABLE);
            return;
        }
        // Registered for each request: interceptors in MVC's configuration do not reach functional routes, and MVC
        // builds a key for each of them on every request.
        WebAsyncManager async = WebAsyncUtils.getAsyncManager(request);
        async.registerCallableInterceptor(CallableTickets.class, callables);
        if (streams.get().areDrained()) {
            async.registerDeferredResultInterceptor(StreamSpotter.class, new StreamSpotter(streams.get(), ticket));
        }
        RequestGate.Ticket outer = gate.workFor(ticket);
        try {
            chain.doFilter(request, response);
        } finally {
            gate.workFor(outer);
            releaseWhenDone(request, ticket);
        }
    }

    // Boot can serve gRPC from the servlet container.
    private static boolean isGrpcHealth(HttpServletRequest request) {
        return request.getRequestURI().startsWith("/" + HttpAnswers.GRPC_HEALTH + "/")
                && String.valueOf(request.getContentType()).startsWith("application/grpc");
    }

    private static void releaseWhenDone(HttpServletRequest request, RequestGate.Ticket ticket) {
        try {
            if (request.isAsyncStarted()) {
                request.getAsyncContext().addListener(new Release(ticket));
                return;
            }
        } catch (IllegalStateException alreadyOver) {
            // The request completed between isAsyncStarted() and addListener(), so its ticket is released below.
        }
        ticket.release();
    }

    private record Release(RequestGate.Ticket ticket) implements AsyncListener {

        @Override
        public void onComplete(AsyncEvent event) {
            ticket.release();
        }

        // The container forgets its listeners at each new asynchronous cycle.
        @Override
        public void onStartAsync(AsyncEvent event) {
            event.getAsyncContext().addListener(this);
        }

        @Override
        public void onTimeout(AsyncEvent event) {
            // onComplete follows.
        }

        @Override
        public void onError(AsyncEvent event) {
            // onComplete follows.
        }
    }
}
