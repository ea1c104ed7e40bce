<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.engineruntime</groupId>
    <artifactId>engine-runtime-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>engine-runtime-sample-app</artifactId>
  <name>Engine Runtime Sample</name>
  <description>An order service on Engine Runtime.</description>

  <properties>
    <automatic.module.name>dev.engineruntime.sample</automatic.module.name>
    <spring-boot.run.skip>false</spring-boot.run.skip>
    <spring-boot.run.profiles>demo</spring-boot.run.profiles>
    <!-- A small heap, so that the fault heap-full does not take a quarter of the machine. -->
    <spring-boot.run.jvmArguments>-Xmx256m -Dengine.story.directory=target/story</spring-boot.run.jvmArguments>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.engineruntime</groupId>
      <artifactId>engine-runtime-spring-boot-starter</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-webmvc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <scope>runtime</scope>
    </dependency>

    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-test</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>sample-app</finalName>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>repackage</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
