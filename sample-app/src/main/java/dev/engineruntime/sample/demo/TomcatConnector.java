package dev.engineruntime.sample.demo;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import java.util.List;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.springframework.boot.tomcat.TomcatWebServer;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

/**
 * Brings Tomcat back after the fault {@code heap-full}. Its acceptor and its poller end for good on an
 * {@code OutOfMemoryError}, and then nothing answers. On Kubernetes the liveness probe would time out and the container
 * be replaced, but nobody does that on one's own machine.
 */
@Component
@Profile("demo")
class TomcatConnector implements CheckedModule {

    private final ApplicationContext application;
    private volatile List<Thread> threads = List.of();

    TomcatConnector(ApplicationContext application) {
        this.application = application;
    }

    @Override
    public void start(ModuleContext context) throws LifecycleException {
        if (application instanceof WebServerApplicationContext web
                && web.getWebServer() instanceof TomcatWebServer server) {
            if (!threadsAreAlive()) {
                Connector connector = server.getTomcat().getConnector();
                connector.stop();
                connector.start();
            }
            threads = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().matches("http-nio-.*-(Acceptor|Poller)"))
                    .toList();
        }
    }

    @Override
    public ModuleHealth check() {
        return threadsAreAlive() ? ModuleHealth.up() : ModuleHealth.broken("One of Tomcat's threads has ended");
    }

    private boolean threadsAreAlive() {
        return threads.stream().allMatch(Thread::isAlive);
    }
}
