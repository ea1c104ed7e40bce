package dev.engineruntime.spring.internal.reactive;

import dev.engineruntime.spring.internal.web.RouterPatterns;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RequestPredicate;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import reactor.core.publisher.Mono;

@SuppressWarnings("removal") // The visitor still demands pathExtension.
final class ReactiveRouterPatterns extends RouterPatterns
        implements RouterFunctions.Visitor, RequestPredicates.Visitor {

    static Stream<String> of(RouterFunction<?> router) {
        ReactiveRouterPatterns patterns = new ReactiveRouterPatterns();
        router.accept(patterns);
        return patterns.found().stream();
    }

    @Override
    public void startNested(RequestPredicate predicate) {
        enter(() -> predicate.accept(this));
    }

    @Override
    public void endNested(RequestPredicate predicate) {
        leave();
    }

    @Override
    public void route(RequestPredicate predicate, HandlerFunction<?> handler) {
        add(() -> predicate.accept(this));
    }

    @Override
    public void resources(Function<ServerRequest, Mono<Resource>> lookup) {
        addResources(lookup);
    }

    @Override
    public void unknown(RouterFunction<?> router) {
        add(this::opaque);
    }

    @Override
    public void unknown(RequestPredicate predicate) {
        opaque();
    }

    @Override
    public void queryParam(String name, String value) {
        opaque();
    }
}
