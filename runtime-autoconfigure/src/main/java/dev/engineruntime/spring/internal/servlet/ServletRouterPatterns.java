package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.spring.internal.web.RouterPatterns;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RequestPredicate;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;

@SuppressWarnings("removal") // The visitor still demands pathExtension.
final class ServletRouterPatterns extends RouterPatterns implements RouterFunctions.Visitor, RequestPredicates.Visitor {

    static Stream<String> of(RouterFunction<?> router) {
        ServletRouterPatterns patterns = new ServletRouterPatterns();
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
    public void resources(Function<ServerRequest, Optional<Resource>> lookup) {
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
    public void param(String name, String value) {
        opaque();
    }
}
