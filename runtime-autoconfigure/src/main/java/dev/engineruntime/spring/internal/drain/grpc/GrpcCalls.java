package dev.engineruntime.spring.internal.drain.grpc;

import dev.engineruntime.internal.host.RequestGate;
import dev.engineruntime.spring.internal.web.HttpAnswers;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;

/** Takes gRPC calls through the same gate as HTTP requests: counted, and refused while the modules are down. */
public record GrpcCalls(RequestGate gate) implements ServerInterceptor {

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        if (HttpAnswers.GRPC_HEALTH.equals(call.getMethodDescriptor().getServiceName())) {
            return next.startCall(call, headers);
        }
        RequestGate.Ticket ticket = gate.enter();
        if (ticket == null) {
            call.close(Status.UNAVAILABLE.withDescription("The service is starting or stopping"), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        try {
            return new Counted<>(next.startCall(call, headers), gate, ticket);
        } catch (RuntimeException | Error failure) {
            ticket.release();
            throw failure;
        }
    }

    /** Releases the ticket when the call ends. gRPC calls a listener serially, so a cancel waits for the handler. */
    private static final class Counted<Q> extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {

        private final RequestGate gate;
        private final RequestGate.Ticket ticket;

        Counted(ServerCall.Listener<Q> listener, RequestGate gate, RequestGate.Ticket ticket) {
            super(listener);
            this.gate = gate;
            this.ticket = ticket;
        }

        @Override
        public void onMessage(Q message) {
            gate.onBehalfOf(ticket, () -> super.onMessage(message));
        }

        @Override
        public void onHalfClose() {
            gate.onBehalfOf(ticket, super::onHalfClose);
        }

        @Override
        public void onCancel() {
            try {
                super.onCancel();
            } finally {
                ticket.release();
            }
        }

        @Override
        public void onComplete() {
            try {
                super.onComplete();
            } finally {
                ticket.release();
            }
        }
    }
}
