package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.web.RouteTable;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.ServerWebExchangeDecorator;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Turns a short path into its Actuator path before Spring Security sees it, so Actuator's rules hold. An engine path
 * must first also pass the rules for its own spelling.
 */
final class ShortPathWebFilter implements WebFilter, Ordered {

    private final ServerRoutes routes;
    private final @Nullable WebFilter security;

    ShortPathWebFilter(ServerRoutes routes, ApplicationContext context) {
        this.routes = routes;
        boolean secured = ClassUtils.isPresent(
                "org.springframework.security.web.server.WebFilterChainProxy", context.getClassLoader());
        this.security = secured ? Security.filterOf(context) : null;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        String path = Exchanges.pathOf(exchange);
        RouteTable table = routes.table();
        String target = table.target(Exchanges.methodOf(exchange), path);
        if (target == null) {
            return chain.filter(exchange);
        }
        String moved = exchange.getRequest().getPath().contextPath().value() + target;
        Mono<Void> served = Mono.defer(() -> chain.filter(
                exchange.mutate().request(request -> request.path(moved)).build()));
        return (security == null || table.isProbe(path) ? served : ifPassesAsWritten(security, exchange, served))
                .doOnSuccess(done -> {
                    if (isAnsweredByAnother(exchange, table)) {
                        routes.diverted(path, target);
                    }
                });
    }

    @Override
    public int getOrder() {
        return ReactiveManagementConfiguration.SECURITY_ORDER - 1;
    }

    // The request is served after this trial pass, not inside it, so a sign-in of one security chain counts in no
    // other.
    private static Mono<Void> ifPassesAsWritten(WebFilter security, ServerWebExchange exchange, Mono<Void> served) {
        AtomicBoolean passed = new AtomicBoolean();
        return security.filter(isolated(exchange), allowed -> Mono.fromRunnable(() -> passed.set(true)))
                .then(Mono.defer(() -> passed.get() ? served : Mono.empty()));
    }

    private static boolean isAnsweredByAnother(ServerWebExchange exchange, RouteTable table) {
        HttpStatusCode status = exchange.getResponse().getStatusCode();
        Object pattern = exchange.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
        return exchange.getRequest().getMethod().equals(HttpMethod.GET)
                && (status == null || status.isSameCodeAs(HttpStatus.OK))
                && !table.isTargetPattern(String.valueOf(pattern));
    }

    /** An exchange whose attributes can change without the original's doing so. */
    private static ServerWebExchange isolated(ServerWebExchange exchange) {
        Map<String, Object> attributes = new ConcurrentHashMap<>(exchange.getAttributes());
        return new ServerWebExchangeDecorator(exchange) {
            @Override
            public Map<String, Object> getAttributes() {
                return attributes;
            }
        };
    }

    /** Loaded only where Spring Security is. */
    private static final class Security {

        static @Nullable WebFilter filterOf(ApplicationContext context) {
            return context.getBeanProvider(WebFilterChainProxy.class).getIfAvailable();
        }
    }
}
