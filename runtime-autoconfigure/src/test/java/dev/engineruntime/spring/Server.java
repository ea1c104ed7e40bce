package dev.engineruntime.spring;

import org.springframework.boot.WebApplicationType;

/** The kinds of application that the tests start. All their libraries are on the class path, so each excludes the others. */
enum Server {
    NONE(WebApplicationType.NONE, ""),
    TOMCAT(WebApplicationType.SERVLET, ".tomcat."),
    JETTY(WebApplicationType.SERVLET, ".jetty."),
    NETTY(WebApplicationType.REACTIVE, ".netty.");

    final WebApplicationType type;
    final String packagePart;

    Server(WebApplicationType type, String packagePart) {
        this.type = type;
        this.packagePart = packagePart;
    }
}
