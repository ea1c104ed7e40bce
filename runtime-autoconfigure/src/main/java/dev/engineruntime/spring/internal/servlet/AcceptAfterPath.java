package dev.engineruntime.spring.internal.servlet;

import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.springframework.web.server.NotAcceptableStatusException;
import org.springframework.web.servlet.mvc.condition.ProducesRequestCondition;
import org.springframework.web.servlet.mvc.condition.RequestCondition;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;

/**
 * A route's check of the {@code Accept} header, as the condition that Spring MVC asks last. MVC tries each of Actuator's
 * routes on every request of the application, and would negotiate the media type before it compares the path.
 */
final class AcceptAfterPath implements RequestCondition<AcceptAfterPath> {

    private final ProducesRequestCondition produces;

    private AcceptAfterPath(ProducesRequestCondition produces) {
        this.produces = produces;
    }

    static boolean suits(RequestMappingInfo route) {
        return route.getCustomCondition() == null
                && !route.getProducesCondition().isEmpty();
    }

    static RequestMappingInfo in(RequestMappingInfo route) {
        return route.mutate()
                .produces()
                .customCondition(new AcceptAfterPath(route.getProducesCondition()))
                .build();
    }

    // MVC would take a custom condition that does not match for a wrong path, and pass the request to the application.
    @Override
    public AcceptAfterPath getMatchingCondition(HttpServletRequest request) {
        if (produces.getMatchingCondition(request) == null) {
            throw new NotAcceptableStatusException(List.copyOf(produces.getProducibleMediaTypes()));
        }
        return this;
    }

    @Override
    public AcceptAfterPath combine(AcceptAfterPath other) {
        return other;
    }

    @Override
    public int compareTo(AcceptAfterPath other, HttpServletRequest request) {
        return produces.compareTo(other.produces, request);
    }

    @Override
    public String toString() {
        return "produces " + produces;
    }
}
