package dev.engineruntime.spring.internal.web;

import static org.springframework.web.reactive.function.server.RequestPredicates.GET;
import static org.springframework.web.reactive.function.server.RequestPredicates.path;
import static org.springframework.web.reactive.function.server.RequestPredicates.version;

import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;

/** Functional routes of every shape. One opaque predicate counts how often it is asked. */
final class ReactiveRouters {

    private ReactiveRouters() {}

    static RouterFunction<?> counting(AtomicInteger asked) {
        HandlerFunction<ServerResponse> routed = request -> ServerResponse.ok().bodyValue("routed");
        return RouterFunctions.route()
                .route(request -> asked.incrementAndGet() < 0, routed)
                .nest(version("1.0"), versioned -> versioned.GET("/orders", routed))
                .path(
                        "/engine",
                        engine -> engine.route(GET("/diagnostics").or(GET("/ui")), routed)
                                .path("/admit", admit -> admit.GET(routed)))
                .route(path("/health/**").negate().and(path("/other")), routed)
                .GET("/**", routed)
                .build();
    }
}
