package differential;

import java.util.List;
import java.util.stream.Stream;

/** The set of ordinary applications. To cover another library, add one here. */
final class Applications {

    static final String SIGNED_IN = " | Authorization: Basic dXNlcjpzZWNyZXQ=";

    private static final String READY = "200 .*engineReadiness.*";
    private static final String STATUS = "200 \\{\"status\":\"STARTED\",\"initializedAt\".*";
    private static final String PREFLIGHT = " | Origin: http://other.example | Access-Control-Request-Method: POST";

    private Applications() {}

    static List<Application> all(String backend) {
        Stream<Application> web = Stream.of(Stack.values())
                .flatMap(stack -> Stream.of(
                        onJackson2(stack), documented(stack), gateway(stack, backend), singlePage(stack), root(stack)));
        Stream<Application> others = Stream.of(worker(), plainText(), jobs("Method"), jobs("Scheduler"));
        return Stream.of(web, others, WatchedApplications.all())
                .flatMap(applications -> applications)
                .toList();
    }

    private static Application onJackson2(Stack stack) {
        return new Application(
                        "Jackson 2 and functional routes on " + stack,
                        stack.starter() + " without starter-jackson",
                        "jackson2")
                .parts("Cards", "Farewell", stack.prefix + "Router")
                .set(
                        "spring.jackson2.property-naming-strategy=SNAKE_CASE",
                        "spring.jmx.enabled=true",
                        "management.endpoint.engine.access=unrestricted",
                        "spring." + stack.keys + ".apiversion.use.header=X-Version",
                        "spring." + stack.keys + ".apiversion.default=1.0",
                        "spring.web.resources.static-locations=classpath:/probe-files/")
                .keeps("GET /cards/1", "200 \\{\"holder_name\":\"Ada\",\"card_number\":\"\\*{4}1111\"}")
                .keeps("POST /cards | {\"holder_name\":\"Bo\",\"card_number\":\"55550004\"}", "200 .*Bo.*\\*{4}0004.*")
                .keeps("GET /orders | X-Version: 1.0", "200 orders")
                .keeps("GET /engine/diagnostics", "200 the garage's diagnostics")
                .keeps("GET /health/live", "200 alive\\s*")
                .gains("GET /health/ready", READY)
                .gains("GET /engine/status", STATUS)
                .gains("POST /engine/restart | {\"reason\":\"a test\"}", STATUS)
                .logs("WARN.*/health/live.*/actuator/health/liveness");
    }

    private static Application documented(Stack stack) {
        return new Application(
                        "springdoc and static resources on " + stack,
                        stack.starter(),
                        "org.springdoc:springdoc-openapi-starter-" + stack.module + "-ui:3.2.0")
                .parts("Repositories", "Farewell")
                .keeps("GET /v3/api-docs", "200 .*\\{owner}.*")
                .keeps("GET /v3/api-docs/swagger-config", "200 .*api-docs.*")
                .keeps("GET /engine/bar", "200 repository bar of engine")
                .keeps("GET /engine/stop", "200 repository stop of engine")
                .keeps("GET /health/other", "200 repository other of health")
                .keeps("GET /engine/js/a.js", "200 export.*'a'.*")
                .keeps("GET /engine/modules/piston.js", "200 export.*piston.*")
                .keeps("GET /engine/js/missing.js", "404 .*")
                .keeps("GET /engine", "404 .*")
                .keeps("POST /engine/status | {}", "405 .*")
                .gains("GET /engine/status", STATUS)
                .gains("GET /actuator/engine", "200 .*runtime-story.*")
                .gains("GET /health/ready", READY)
                .logs("INFO.*status page.* /engine/ui");
    }

    private static Application gateway(Stack stack, String backend) {
        String route = "spring.cloud.gateway.server." + stack.module + ".routes[0].";
        Application application = new Application(
                        "Spring Cloud Gateway on " + stack,
                        "org.springframework.cloud:spring-cloud-starter-gateway-server-" + stack.module + ":5.1.0",
                        "starter-actuator")
                .parts("Rerouting")
                .set(
                        "management.endpoints.web.exposure.include=health,refresh,engine",
                        route + "id=backend",
                        route + "uri=" + backend,
                        route + "predicates[0]=Path=${claimed:/engine/**}")
                .keeps("GET /engine/status", "200 backend /engine/status")
                .keeps("GET /engine/ui", "200 backend /engine/ui")
                .keeps("POST /engine/modules/a/stop | {}", "200 backend /engine/modules/a/stop")
                .gains("GET /health/ready", READY)
                .keeps("POST /reroute", "200 done")
                .keeps("POST /actuator/refresh | {}", "200 .*")
                .keeps("GET /health/ready", "200 backend /health/ready")
                .keeps("GET /health/live", "200 backend /health/live")
                .gains("GET /engine/status", STATUS)
                .logs("INFO.*/engine/status.*/actuator/engine")
                .logs("WARN.*/health/ready.*/actuator/health/readiness");
        return stack == Stack.MVC
                ? application
                : application
                        .parts("GatewayInCode")
                        .set("backend=" + backend)
                        .keeps("GET /engine/admit/a", "200 backend /engine/admit/a")
                        .keeps("GET /engine/other", "200 backend /engine/other");
    }

    private static Application singlePage(Stack stack) {
        Application application = new Application(
                        "A single-page application behind Spring Security on " + stack,
                        stack.starter(),
                        "starter-security",
                        "starter-actuator")
                .parts(stack.prefix + "SinglePage", "Farewell")
                .set("management.endpoints.web.base-path=/management", "management.endpoint.engine.access=unrestricted")
                .keeps("GET /basket", "200 .*Shop.*")
                .keeps("GET /engine/parts", "200 .*Shop.*")
                .keeps("GET /engine/js/a.js | Origin: http://other.example", "200 export.*")
                .keeps("GET /api/orders", "401 .*")
                .keeps("GET /api/orders" + SIGNED_IN, "404 .*")
                .keeps("OPTIONS /api/farewell" + PREFLIGHT.replace("POST", "GET"), "200 ")
                .keeps("GET /management/health", "200 .*UP.*")
                .gains("GET /health/ready", READY)
                .gains("GET /management/engine/status", STATUS);
        return stack == Stack.WEBFLUX
                ? application.gains("GET /engine/status", STATUS)
                : application
                        .keeps("GET /engine/status", "200 .*Shop.*")
                        .logs("WARN.*/engine/status.*/management/engine/status");
    }

    private static Application root(Stack stack) {
        return new Application("Actuator at the root on " + stack, stack.starter(), "starter-actuator")
                .parts("Engines", "Farewell")
                .set("management.endpoints.web.base-path=/", "management.endpoint.health.group.ready.include=hoist")
                .keeps("GET /health/ready", "503 .*DOWN.*")
                .keeps("GET /health", "503 .*DOWN.*")
                .keeps("GET /engine/42", "200 engine 42")
                .keeps("GET /engine/status", "200 engine status")
                .keeps("GET /engine/js/a.js", "200 export.*")
                .keeps("GET /engine/modules/piston.js", "200 export.*")
                .keeps("GET /engine", "404 .*")
                .gains("GET /health/live", "200 .*engineLiveness.*")
                .gains("GET /health/readiness", READY)
                .logs("WARN.*/health/ready.*/health/readiness");
    }

    private static Application jobs(String lockedPart) {
        return new Application(
                        "Jobs, with ShedLock on the " + lockedPart,
                        "starter-webmvc",
                        "starter-actuator",
                        "starter-quartz",
                        "io.projectreactor:reactor-core",
                        "net.javacrumbs.shedlock:shedlock-spring:7.10.1")
                .parts("Jobs", "LockOn" + lockedPart)
                .set("engine.watch.interval=50ms")
                .keeps(
                        "GET /jobs",
                        "200 the task ran 3 times\\sasync on task-\\serror .*locked on scheduling- with the lock.*observation .*quartz on .*reactive on .*")
                .gains("GET /engine/work", "200 .*invoices.*jobs-locked.*");
    }

    private static Application worker() {
        return new Application(
                        "Log4j 2 and JMX with no web server", "starter without starter-logging", "starter-log4j2")
                .set("spring.jmx.enabled=true");
    }

    private static Application plainText() {
        return new Application("No JSON library on MVC", "starter-webmvc without starter-jackson")
                .parts("Repositories")
                .keeps("GET /engine/bar", "200 repository bar of engine")
                .logs("WARN.*no JSON library.*spring-boot-starter-jackson");
    }

    private enum Stack {
        MVC("webmvc", "mvc", "Servlet"),
        WEBFLUX("webflux", "webflux", "Reactive");

        final String module;
        final String keys;
        final String prefix;

        Stack(String module, String keys, String prefix) {
            this.module = module;
            this.keys = keys;
            this.prefix = prefix;
        }

        String starter() {
            return "starter-" + module;
        }
    }
}
