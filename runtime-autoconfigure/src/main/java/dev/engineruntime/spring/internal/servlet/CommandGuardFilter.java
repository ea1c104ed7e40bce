package dev.engineruntime.spring.internal.servlet;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.endpoint.CommandBody;
import dev.engineruntime.spring.internal.endpoint.StatusPage;
import dev.engineruntime.spring.internal.web.ActuatorCors;
import dev.engineruntime.spring.internal.web.HttpAnswers;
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
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.security.web.csrf.CsrfToken;

/** Does what an Actuator operation cannot: limits a command's body, sets headers, gives the page its CSRF token. */
record CommandGuardFilter(
        ServerRoutes routes, ActuatorCors cors, Supplier<HostedEngine> engine, boolean commandsEnabled)
        implements Filter {

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        HttpServletResponse response = (HttpServletResponse) servletResponse;
        boolean post = commandsEnabled && request.getMethod().equals("POST");
        boolean page = !post && request.getRequestURI().endsWith("/ui");
        if (!(post || page) || !routes.table().isEndpoint(request.getMethod(), Requests.pathOf(request))) {
            chain.doFilter(request, response);
        } else if (page) {
            response.setHeader(HttpAnswers.POLICY_HEADER, StatusPage.POLICY);
            Object token = request.getAttribute("org.springframework.security.web.csrf.CsrfToken");
            if (token != null) {
                Csrf.expose(token, response);
            }
            chain.doFilter(request, response);
        } else {
            guard(request, response, chain);
        }
    }

    private void guard(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        CommandBody body =
                cors.isForbiddenSite(request.getHeader(ActuatorCors.FETCH_SITE), request.getHeader(HttpHeaders.ORIGIN))
                        ? CommandBody.crossSite()
                        : CommandBody.refuseUnread(request.getContentType(), request.getContentLengthLong());
        if (body == null) {
            body = CommandBody.read(request.getInputStream().readNBytes(CommandBody.LARGEST + 1));
        }
        if (!body.accepted()) {
            response.setStatus(body.status());
            response.setContentType(MediaType.APPLICATION_JSON_VALUE);
            response.getOutputStream().write(body.bytes());
            return;
        }
        chain.doFilter(new JsonRequest(request, body.bytes()), new HttpServletResponseWrapper(response) {
            @Override
            public void setStatus(int status) {
                super.setStatus(status);
                String seconds =
                        status == SC_CONFLICT ? HttpAnswers.retryAfter(engine.get(), request.getRequestURI()) : null;
                if (seconds != null) {
                    setHeader(HttpHeaders.RETRY_AFTER, seconds);
                }
            }
        });
    }

    /** Loaded only where Spring Security is. */
    private static final class Csrf {

        static void expose(Object attribute, HttpServletResponse response) {
            CsrfToken token = (CsrfToken) attribute;
            response.setHeader(HttpAnswers.CSRF_HEADER, token.getHeaderName());
            response.setHeader(HttpAnswers.CSRF_TOKEN, token.getToken());
        }
    }
}
