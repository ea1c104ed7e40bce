package dev.engineruntime.spring.internal.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.spring.internal.web.RouteTable;
import dev.engineruntime.spring.internal.web.ServerRoutes;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.util.UriUtils;

/**
 * Turns a short path into its Actuator path before Spring Security sees it, so Actuator's rules hold. An engine path
 * must first also pass the rules for its own spelling. A forward would not do: many chains permit every forward.
 */
final class ShortPathFilter implements Filter {

    private static final String SECURITY = "springSecurityFilterChain";

    private final ServerRoutes routes;
    private final Supplier<Filter> security;

    ShortPathFilter(ServerRoutes routes, ApplicationContext context) {
        this.routes = routes;
        this.security = SingletonSupplier.of(() -> context.containsBean(SECURITY)
                ? context.getBean(SECURITY, Filter.class)
                : (request, response, chain) -> chain.doFilter(request, response));
    }

    @Override
    public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        HttpServletRequest request = (HttpServletRequest) servletRequest;
        String path = Requests.pathOf(request);
        RouteTable table = routes.table();
        String target = table.target(Requests.methodOf(request), path);
        if (target == null) {
            chain.doFilter(request, response);
            return;
        }
        if (table.isProbe(path) || passesAsWritten(request, response)) {
            chain.doFilter(new Moved(request, path, target, routes.prefix()), response);
        }
        if (request.getMethod().equals("GET")
                && !request.isAsyncStarted()
                && ((HttpServletResponse) response).getStatus() == HttpServletResponse.SC_OK
                && !table.isTargetPattern(matchedPattern(request))) {
            routes.diverted(path, target);
        }
    }

    private String matchedPattern(HttpServletRequest request) {
        return routes.prefix()
                .concat(String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE)));
    }

    // Isolated, so that whom one security chain has authenticated does not count as authenticated in another.
    private boolean passesAsWritten(HttpServletRequest request, ServletResponse response)
            throws IOException, ServletException {
        AtomicBoolean passed = new AtomicBoolean();
        security.get().doFilter(new IsolatedRequest(request), response, (allowed, unused) -> passed.set(true));
        return passed.get();
    }

    private static final class Moved extends HttpServletRequestWrapper {

        private final String from;
        private final String target;
        private final String prefix;
        private final String uri;

        Moved(HttpServletRequest request, String from, String target, String prefix) {
            super(request);
            this.from = from;
            this.target = target;
            this.prefix = prefix;
            this.uri = request.getContextPath().concat(target);
        }

        @Override
        public String getRequestURI() {
            return isOriginalDispatch() ? uri : super.getRequestURI();
        }

        @Override
        @SuppressWarnings("JdkObsolete") // The Servlet API's own type.
        public StringBuffer getRequestURL() {
            StringBuffer url = super.getRequestURL();
            return isOriginalDispatch() ? url.replace(url.length() - from.length(), url.length(), target) : url;
        }

        @Override
        public String getServletPath() {
            return isOriginalDispatch() && super.getPathInfo() == null
                    ? UriUtils.decode(target, UTF_8)
                    : super.getServletPath();
        }

        @Override
        public @Nullable String getPathInfo() {
            return isOriginalDispatch() && super.getPathInfo() != null
                    ? UriUtils.decode(target.substring(prefix.length()), UTF_8)
                    : super.getPathInfo();
        }

        // A container keeps this wrapper on top when it forwards, for example to a login page.
        private boolean isOriginalDispatch() {
            return getDispatcherType() == DispatcherType.REQUEST;
        }
    }
}
