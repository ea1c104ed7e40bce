package differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** A real Spring Boot Admin in front of an application, both with a login and CSRF protection. */
class AdminTest {

    private static final String ADMIN = "de.codecentric:spring-boot-admin-starter-";

    @Test
    void theSidebarLeadsToThePageWhoseButtonsWorkThroughTheProxy() throws Exception {
        Libraries server = Libraries.of(ADMIN + "server:4.1.5", "starter-webmvc", "starter-security");
        Libraries client = Libraries.of(ADMIN + "client:4.1.5", "starter-webmvc", "starter-security")
                .withStarter();
        Libraries.resolve(Stream.of(server, client));
        int port = freePort();
        String id = instanceId("http://127.0.0.1:" + port + "/actuator/health");
        try (Jvm admin = new Jvm("Admin", server, List.of("spring.main.sources=ordinary.AdminServer"));
                Jvm application = new Jvm("Behind Admin", client, registeredAt(admin.url(), port, id))) {
            application.url();
            String instance = "GET /instances/" + id + " | Accept: application/json" + Applications.SIGNED_IN;
            Jvm.eventually(() -> assertThat(admin.answer(instance)).contains("\"id\":\"engine\""));
            ChromeDriver browser = browser();
            try {
                browser.get(admin.url() + "/login");
                browser.findElement(By.id("username")).sendKeys("user", Keys.TAB, "secret", Keys.ENTER);
                Jvm.eventually(() -> assertThat(browser.getCurrentUrl()).doesNotContain("login"));
                browser.get(admin.url() + "/instances/" + id + "/details");
                Jvm.eventually(() ->
                        assertThat(browser.findElements(By.linkText("Engine"))).isNotEmpty());
                String link = browser.findElement(By.linkText("Engine")).getDomProperty("href");
                assertThat(link).isEqualTo(admin.url() + "/instances/" + id + "/actuator/engine/ui");

                browser.get(link);
                Jvm.eventually(() -> assertThat(text(browser, "headline"))
                        .matches("No trouble in 1 module and \\d+ pieces of watched work.*"));
                assertThat(text(browser, "host")).startsWith("instance " + id);
                browser.executeScript("document.querySelector('#detail [data-key=quarantine]').click()");
                new Actions(browser).sendKeys("night shift", Keys.ENTER).perform();
                Jvm.eventually(() -> assertThat(text(browser, "toast")).matches("(?s).*\\."));
                assertThat(text(browser, "toast")).endsWith("done.");
                Jvm.eventually(() -> assertThat(text(browser, "attention")).contains("by user: night shift"));
            } finally {
                Files.write(Path.of("target/logs/admin.png"), browser.getScreenshotAs(OutputType.BYTES));
                browser.quit();
            }
        }
    }

    private static List<String> registeredAt(String admin, int port, String id) {
        String client = "spring.boot.admin.client.";
        return List.of(
                "server.port=" + port,
                "engine.modules.ping.check.indicator=ping",
                "management.endpoint.engine.access=unrestricted",
                client + "url=" + admin,
                client + "username=user",
                client + "password=secret",
                client + "instance.service-base-url=http://127.0.0.1:" + port,
                client + "instance.metadata.user.name=user",
                client + "instance.metadata.user.password=secret",
                client + "instance.metadata.sidebar.links.0.label=Engine",
                client + "instance.metadata.sidebar.links.0.url=instances/" + id + "/actuator/engine/ui");
    }

    // As the manual tells users to work it out.
    private static String instanceId(String healthUrl) throws NoSuchAlgorithmException {
        return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(healthUrl.getBytes(UTF_8)), 0, 6);
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static String text(ChromeDriver browser, String id) {
        return browser.findElement(By.id(id)).getText();
    }

    private static ChromeDriver browser() {
        ChromeOptions options = new ChromeOptions().setBinary(program("chromium"));
        options.addArguments(List.of(("--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
                        + " --disable-background-networking --disable-component-update --disable-dev-shm-usage"
                        + " --window-size=1360,1000")
                .split(" ")));
        options.addArguments("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        return new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(program("chromedriver"))
                        .build(),
                options);
    }

    private static File program(String name) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError("This test needs " + name + " on the PATH"));
    }
}
