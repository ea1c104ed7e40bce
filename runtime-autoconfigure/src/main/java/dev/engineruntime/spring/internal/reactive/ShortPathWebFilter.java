package dev.engineruntime.spring.internal.reactive;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.util.ClassUtils;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Turns a short path into its Actuator path before Spring Security sees it, so Actuator's rules hold. An engine path
 * must first also pass the rules for its own spelling.
 */
final class ShortPathWebFilter implements WebFilter, Ordered {

    private final ReactiveRoutes routes;
    private final @Nullable WebFilter security;

    ShortPathWebFilter(ReactiveRoutes routes, ApplicationContext context) {
        this.routes = routes;
        boolean secured = ClassUtils.isPresent(
                "org.springframework.security.web.server.WebFilterChainProxy", context.getClassLoader());
        this.security = secured ? Security.filterOf(context) : null;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        String path = ReactiveRoutes.pathOf(exchange);
        String target = routes.paths().target(path);
        if (target == null) {
            return chain.filter(exchange);
        }
        return routes.isOwn(exchange, path).flatMap(own -> {
            if (own) {
                return chain.filter(exchange);
            }
            String moved = exchange.getRequest().getPath().contextPath().value() + target;
            Mono<Void> served = Mono.defer(() -> chain.filter(
                    exchange.mutate().request(request -> request.path(moved)).build()));
            return security == null || routes.paths().isProbe(path)
                    ? served
                    : ifPassesAsWritten(security, exchange, served);
        });
    }

    @Override
    public int getOrder() {
        return ReactiveManagementConfiguration.SECURITY_ORDER - 1;
    }

    // What is served is outside the first pass, so whom one security chain has authenticated counts for no other.
    private static Mono<Void> ifPassesAsWritten(WebFilter security, ServerWebExchange exchange, Mono<Void> served) {
        AtomicBoolean passed = new AtomicBoolean();
        return security.filter(ReactiveRoutes.isolated(exchange), allowed -> Mono.fromRunnable(() -> passed.set(true)))
                .then(Mono.defer(() -> passed.get() ? served : Mono.empty()));
    }

    /** Loaded only where Spring Security is. */
    private static final class Security {

        static @Nullable WebFilter filterOf(ApplicationContext context) {
            return context.getBeanProvider(WebFilterChainProxy.class).getIfAvailable();
        }
    }
}
