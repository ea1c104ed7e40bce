package dev.engineruntime.spring.internal.web;

import static org.springframework.web.servlet.function.RequestPredicates.GET;
import static org.springframework.web.servlet.function.RequestPredicates.path;
import static org.springframework.web.servlet.function.RequestPredicates.version;

import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** Functional routes of every shape. One opaque predicate counts how often it is asked. */
final class ServletRouters {

    private ServletRouters() {}

    static RouterFunction<?> counting(AtomicInteger asked) {
        HandlerFunction<ServerResponse> routed = request -> ServerResponse.ok().body("routed");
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
