package dev.engineruntime.spring.internal.drain.grpc;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedParticipant;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.web.HttpAnswers;
import io.grpc.ForwardingServerCall;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.grpc.server.health.GrpcServerHealth;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.grpc.server.lifecycle.GrpcServerLifecycle;
import org.springframework.grpc.server.lifecycle.GrpcServerShutdownEvent;
import org.springframework.grpc.server.lifecycle.GrpcServerStartedEvent;

/**
 * Makes the overall health of a gRPC server {@code NOT_SERVING} whenever the engine is not ready. It changes the
 * responses and not the recorded status, which Boot's next poll would overwrite.
 */
public final class GrpcHealth implements HostedParticipant, EngineAttachment, SmartApplicationListener {

    private static final HealthCheckResponse NOT_SERVING = HealthCheckResponse.newBuilder()
            .setStatus(ServingStatus.NOT_SERVING)
            .build();

    private final ApplicationContext context;
    private final HostedEngine engine;
    private final Set<HealthCall<?, ?>> watches = ConcurrentHashMap.newKeySet();
    private volatile boolean serverStops;
    private boolean wasReady = true;

    public GrpcHealth(ApplicationContext context, HostedEngine engine) {
        this.context = context;
        this.engine = engine;
    }

    @Override
    public String work() {
        return "gRPC health watches";
    }

    @Override
    public Kind kind() {
        return Kind.NOTICE;
    }

    @Override
    public void attach(HostedEngine attached) {
        engine.subscribe("grpc-health", event -> tellWatches());
        engine.onBreakdown(reason -> tellWatches());
        // On a queue of its own, because it runs the application's health indicators, which may be slow.
        engine.subscribe(
                "grpc-health-poll", event -> pollOnRecovery(event.type().equals("module_started")));
    }

    @Override
    public void announce() {
        tellWatches();
    }

    // A gRPC server on the servlet container publishes no shutdown event, so its watches are ended here.
    @Override
    public @Nullable String beforeModulesStop() {
        endWatches();
        return null;
    }

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type == GrpcServerShutdownEvent.class || type == GrpcServerStartedEvent.class;
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        GrpcServerLifecycle server = (GrpcServerLifecycle) event.getSource();
        if (!context.getBeansOfType(GrpcServerLifecycle.class).containsValue(server)) {
            return;
        }
        if (event instanceof GrpcServerShutdownEvent) {
            endWatches();
        } else {
            serverStops = false;
        }
    }

    /** The interceptor is not a bean, because applications collect all {@code ServerInterceptor} beans. */
    public ServerInterceptor interceptor() {
        return this::intercept;
    }

    private <Q, A> ServerCall.Listener<Q> intercept(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        if (!HttpAnswers.GRPC_HEALTH.equals(call.getMethodDescriptor().getServiceName())) {
            return next.startCall(call, headers);
        }
        HealthCall<Q, A> amended = new HealthCall<>(call);
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(next.startCall(amended, headers)) {
            @Override
            public void onMessage(Q message) {
                amended.overall = message instanceof HealthCheckRequest request
                        && request.getService().isEmpty();
                if (!call.getMethodDescriptor().getType().serverSendsOneMessage()) {
                    watches.add(amended);
                }
                super.onMessage(message);
            }

            @Override
            public void onCancel() {
                watches.remove(amended);
                super.onCancel();
            }

            @Override
            public void onComplete() {
                watches.remove(amended);
                super.onComplete();
            }
        };
    }

    private void tellWatches() {
        watches.forEach(HealthCall::sendIfChanged);
    }

    // A watch never ends by itself, and the server would wait its whole grace period for it.
    private void endWatches() {
        serverStops = true;
        tellWatches();
    }

    // Boot's last poll may have recorded NOT_SERVING, even in an outage that this listener missed. So poll again.
    private void pollOnRecovery(boolean moduleStarted) {
        boolean ready = engine.view().ready();
        boolean recovered = ready && (!wasReady || moduleStarted);
        wasReady = ready;
        if (recovered && context.containsBean("grpcServerHealthScheduler") && isAvailable()) {
            context.getBean(GrpcServerHealth.class).update(context.getBean(HealthStatusManager.class));
        }
    }

    private boolean isAvailable() {
        ApplicationAvailability availability =
                context.getBeanProvider(ApplicationAvailability.class).getIfAvailable();
        return availability != null && availability.getReadinessState() == ReadinessState.ACCEPTING_TRAFFIC;
    }

    private final class HealthCall<Q, A> extends ForwardingServerCall.SimpleForwardingServerCall<Q, A> {

        private volatile boolean overall;
        private @Nullable A recorded;
        private @Nullable Object sent;
        private boolean closed;

        HealthCall(ServerCall<Q, A> call) {
            super(call);
        }

        @Override
        public synchronized void sendMessage(A message) {
            recorded = message;
            sendIfChanged();
        }

        @Override
        public synchronized void close(Status status, Metadata trailers) {
            if (!closed) {
                closed = true;
                super.close(status, trailers);
            }
        }

        @SuppressWarnings("unchecked") // A call whose request was a HealthCheckRequest has that type of answer.
        synchronized void sendIfChanged() {
            if (closed || recorded == null) {
                return;
            }
            A answer = overall && !engine.view().ready() ? (A) NOT_SERVING : recorded;
            if (!answer.equals(sent)) {
                sent = answer;
                super.sendMessage(answer);
            }
            if (serverStops && watches.contains(this)) {
                close(Status.UNAVAILABLE.withDescription("The server is shutting down"), new Metadata());
            }
        }
    }
}
