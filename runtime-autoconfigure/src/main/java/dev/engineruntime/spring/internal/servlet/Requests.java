package dev.engineruntime.spring.internal.servlet;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.http.HttpHeaders;
import org.springframework.web.cors.CorsUtils;

/** Reads a request's method and path in the form that the route table takes. */
public final class Requests {

    private Requests() {}

    public static String pathOf(HttpServletRequest request) {
        return request.getRequestURI().substring(request.getContextPath().length());
    }

    /** A preflight belongs to whoever gets the request that it announces. */
    public static String methodOf(HttpServletRequest request) {
        return CorsUtils.isPreFlightRequest(request)
                ? request.getHeader(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD)
                : request.getMethod();
    }
}
