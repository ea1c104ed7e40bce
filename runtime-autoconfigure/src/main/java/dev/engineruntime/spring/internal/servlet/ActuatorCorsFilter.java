package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.cors.DefaultCorsProcessor;

/** Applies Actuator's CORS policy to the engine's requests, ahead of the application's filters. None can widen it. */
record ActuatorCorsFilter(ServerRoutes routes, ActuatorCors cors) implements Filter {

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        HttpServletResponse response = (HttpServletResponse) servletResponse;
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (origin == null || !routes.table().isEngine(Requests.methodOf(request), Requests.pathOf(request))) {
            chain.doFilter(request, response);
            return;
        }
        CorsConfiguration policy = cors.policy();
        if (CorsUtils.isPreFlightRequest(request)) {
            new DefaultCorsProcessor().processRequest(policy, request, response);
            return;
        }
        // A refusal is left to Actuator. Forwarded headers are not applied yet, so the own site may look foreign here.
        boolean allowed = policy != null
                && policy.checkOrigin(origin) != null
                && policy.checkHttpMethod(HttpMethod.valueOf(request.getMethod())) != null;
        if (!allowed || new DefaultCorsProcessor().processRequest(policy, request, response)) {
            chain.doFilter(request, new WithoutFurtherCors(response));
        }
    }

    private static final class WithoutFurtherCors extends HttpServletResponseWrapper {

        WithoutFurtherCors(HttpServletResponse response) {
            super(response);
        }

        @Override
        public void setHeader(String name, String value) {
            if (!ActuatorCors.isCorsHeader(name)) {
                super.setHeader(name, value);
            }
        }

        @Override
        public void addHeader(String name, String value) {
            if (!ActuatorCors.isCorsHeader(name)) {
                super.addHeader(name, value);
            }
        }
    }
}
